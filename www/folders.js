// Lists the files of a dropped or chosen folder, as the command line does: by their paths, and without hidden ones.

/** @param {FileSystemEntry} entry @returns {Promise<File[]>} */
async function filesUnder(entry) {
  if (entry.isFile) {
    /** @type {File} */
    const file = await new Promise((resolve, reject) => /** @type {FileSystemFileEntry} */ (entry).file(resolve, reject));
    return [new File([file], entry.fullPath.slice(1))];
  }
  const reader = /** @type {FileSystemDirectoryEntry} */ (entry).createReader();
  const files = [];
  // A reader gives a folder's entries a hundred at a time.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const entries = await new Promise((resolve, reject) => reader.readEntries(resolve, reject));
    if (entries.length === 0) return files.flat();
    files.push(...(await Promise.all(entries.map(filesUnder))));
  }
}

/** @param {File[]} files */
function shownInOrder(files) {
  const shown = files.filter(({ name }) => !/\/(\.|__MACOSX\/)/.test(name));
  return shown.sort((first, second) => (first.name < second.name ? -1 : 1));
}

/** It must be called during the drop, after which the browser forgets what was dropped. @param {DataTransfer} transfer */
async function droppedFiles(transfer) {
  const items = [...transfer.items].filter(({ kind }) => kind === "file");
  const each = items.map((item) => {
    const entry = item.webkitGetAsEntry();
    return entry?.isDirectory ? filesUnder(entry).then(shownInOrder) : (item.getAsFile() ?? []);
  });
  return (await Promise.all(each)).flat();
}

/** @param {FileList} files */
const filesOfFolder = (files) => shownInOrder([...files].map((file) => new File([file], file.webkitRelativePath)));

Object.assign(globalThis, { droppedFiles, filesOfFolder });
