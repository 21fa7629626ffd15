// What nnfolder does to its files in a worker thread.
export { createFile, deleteFile, dropOverview, renameFile } from "./file-changes.ts";
export { findFiles } from "./group-files.ts";
export { checkInside } from "../local/folders/bounds.ts";
