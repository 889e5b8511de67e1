import { CurvedError } from "@curved/core";

/** A file's place, with the means to name others beside it. */
export interface Place {
  /** In lower case, without the dot. */
  extension: string;
  /** The file whose name is this one's without its extension, and then `ending`. */
  beside(ending: string): { name: string; path: string | URL };
}

function attempt<T>(url: string | URL, parse: () => T): T {
  try {
    return parse();
  } catch (cause) {
    throw new CurvedError("INVALID_ARGUMENT", `${url} is no valid file URL`, { cause });
  }
}

export function placeOf(path: string | URL): Place {
  if (typeof path !== "string" && !(path instanceof URL)) {
    throw new CurvedError("INVALID_ARGUMENT", "A writer's first argument is a path or a file URL");
  }
  const url = path instanceof URL || /^file:\/\//i.test(path) ? attempt(path, () => new URL(path)) : undefined;
  const text = url?.pathname ?? `${path}`;
  const start = Math.max(text.lastIndexOf("/"), text.lastIndexOf("\\")) + 1;
  const file = url ? attempt(path, () => decodeURIComponent(text.slice(start))) : text.slice(start);
  const dot = file.includes(".") ? file.lastIndexOf(".") : file.length;
  return {
    extension: file.slice(dot + 1).toLowerCase(),
    beside(ending) {
      const name = file.slice(0, dot) + ending;
      return { name, path: url ? new URL(`./${encodeURIComponent(name)}`, url) : text.slice(0, start) + name };
    },
  };
}
