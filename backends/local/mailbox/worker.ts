// What is done to a mailbox in a worker thread.
export { moveInActive, takeInActive } from "./active-entries.ts";
export { append, checkWhole, createMailbox, recover } from "./append.ts";
export { findRecords, refileGroup, removeRecords } from "./edits.ts";
export { loadState, saveState } from "./index-state.ts";
export { indexHolds, indexMore } from "./indexing.ts";
export { readIndexed, readLocated, readPage } from "./reading.ts";
export { hasPlace } from "./records.ts";
