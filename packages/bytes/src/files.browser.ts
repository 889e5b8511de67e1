import { CurvedError } from "@curved/core";

function refuse(path: string | URL): never {
  throw new CurvedError("FILE_ACCESS", `Cannot open ${path}: a browser has no paths. Work with bytes or a Blob.`);
}

export {
  refuse as readLocalFile,
  refuse as replaceFile,
  refuse as siblingPath,
  refuse as sizeOfFile,
  refuse as writeTogether,
};
