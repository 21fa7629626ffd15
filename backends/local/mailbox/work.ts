import type { Context } from "../../backend.ts";
import type * as Worker from "./worker.ts";

const WORKER = new URL("./worker.js", import.meta.url);

export type Work = ReturnType<typeof workOf>;

export function workOf(context: Context, lane?: "urgent") {
  return context.offload<typeof Worker>(WORKER, lane);
}
