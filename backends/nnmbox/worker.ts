// What nnmbox does in a worker thread.
export { loadState } from "./index-state.ts";
export { indexHolds, indexMore } from "./indexing.ts";
export { readIndexed, readLocated, readPage } from "./reading.ts";
export { hasPlace } from "./records.ts";
