import type { Context } from "../../backend.ts";
import type * as Worker from "./worker.ts";

const WORKER = new URL("./worker.js", import.meta.url);

declare const offload: Context["offload"];
export type Work = ReturnType<typeof offload<typeof Worker>>;

export function workOf(context: Context, lane?: "urgent"): Work {
  return context.offload<typeof Worker>(WORKER, lane);
}
