import type { Context } from "../../backend.ts";
import type * as Worker from "./worker.ts";

const WORKER = new URL("./worker.js", import.meta.url);

export type Work = ReturnType<typeof workOf>;

// oxlint-disable-next-line typescript/explicit-module-boundary-types -- `Offload` does not name what it gives
export function workOf(context: Context, lane?: "urgent") {
  return context.offload<typeof Worker>(WORKER, lane);
}
