import { getHeapStatistics } from "node:v8";

const WORTH_A_PAUSE = 24 * 1024 * 1024;

/** Gives back the heap that a burst of work left empty. V8 shrinks it only in a collection, which idleness never brings. */
export async function trimHeap(): Promise<void> {
  const { total_heap_size: total, used_heap_size: used } = getHeapStatistics();
  if (total - used < WORTH_A_PAUSE || !process.features.inspector) return;
  // A session within the process opens no port.
  const session = new (await import("node:inspector/promises")).Session();
  session.connect();
  await session.post("HeapProfiler.collectGarbage");
  // Disconnecting from within the reply would deadlock.
  setImmediate(() => session.disconnect());
}
