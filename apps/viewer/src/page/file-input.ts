import type { NamedFile } from "../protocol.js";
import { byId, input } from "./dom.js";
import { showError } from "./messages.js";

/** A dropped file, or all the files below a dropped folder, by their paths. */
async function filesOf(entry: FileSystemEntry): Promise<NamedFile[]> {
  if (entry.isFile) {
    const content = await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject));
    return [{ name: entry.fullPath.slice(1), content }];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: NamedFile[] = [];
  for (;;) {
    const entries = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files;
    for (const inner of entries) if (!inner.name.startsWith(".")) files.push(...(await filesOf(inner)));
  }
}

async function droppedFiles({ items }: DataTransfer): Promise<NamedFile[]> {
  const lists = Array.from(items, (item) => {
    const [entry, content] = [item.webkitGetAsEntry(), item.getAsFile()];
    if (entry?.isDirectory) return filesOf(entry);
    return content ? [{ name: content.name, content }] : [];
  });
  return (await Promise.all(lists)).flat();
}

/** Calls `open` with the files that are chosen or dropped. */
export function listenToFiles(open: (files: NamedFile[]) => void): void {
  const chooser = input("files");
  const accept = (files: NamedFile[]): void => {
    if (files.length > 0) open(files);
  };
  byId("open").onclick = (): void => chooser.click();
  chooser.onchange = (): void => {
    accept(Array.from(chooser.files ?? [], (content) => ({ name: content.name, content })));
    // The same file can then be chosen again.
    chooser.value = "";
  };
  window.ondragover = (event): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.add("dropping");
  };
  window.ondragleave = (): void => document.body.classList.remove("dropping");
  window.ondrop = (event): void => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    document.body.classList.remove("dropping");
    droppedFiles(event.dataTransfer).then(accept, showError);
  };
}
