import { getHeapStatistics } from "node:v8";

const WORTH_A_PAUSE = 10 * 1024 * 1024;
let trimmedSize = 0;

/** Gives back the heap that work has left empty. V8 shrinks it only in a collection, which idleness never brings. */
export async function trimHeap(): Promise<void> {
  if (getHeapStatistics().total_heap_size - trimmedSize < WORTH_A_PAUSE || !process.features.inspector) return;
  // A session within the process opens no port.
  const session = new (await import("node:inspector/promises")).Session();
  session.connect();
  await session.post("HeapProfiler.collectGarbage");
  trimmedSize = getHeapStatistics().total_heap_size;
  // Disconnecting from within the reply would deadlock.
  setImmediate(() => session.disconnect());
}
