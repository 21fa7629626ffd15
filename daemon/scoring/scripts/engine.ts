import { readFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { setImmediate } from "node:timers/promises";
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import type { QuickJSContext, QuickJSSyncVariant } from "quickjs-emscripten-core";
import { limits } from "../../../formats/limits.ts";

// Node's types leave WebAssembly out.
declare const WebAssembly: {
  compile(bytes: Uint8Array): Promise<object>;
  Memory: new (pages: { initial: number; maximum: number }) => { grow(pages: number): number };
};

export interface Engine {
  context: QuickJSContext;
  /** Whether it has gone past its memory limit. */
  isFull: () => boolean;
}

const PAGE_BYTES = 65_536;
/** Room past the limit, in which the engine can still say where it was. */
const RESERVE = 1.25;

let compiled: Promise<object> | undefined;
let collectGarbage: (() => void) | undefined;

/** A QuickJS with a memory of its own, so that it can be dropped in any state and harms no other. */
export async function startEngine(): Promise<Engine> {
  const { newQuickJSWASMModuleFromVariant, newVariant } = await import("quickjs-emscripten-core");
  const { default: variant } = await import("@jitl/quickjs-wasmfile-release-sync");
  const wasmFile = createRequire(import.meta.url).resolve("@jitl/quickjs-wasmfile-release-sync/wasm");
  compiled ??= readFile(wasmFile).then((bytes) => WebAssembly.compile(bytes));

  // QuickJS's own limit does not count sizes in this build. Pages cost nothing until they are used.
  const pages = limits.scriptMemoryBytes / PAGE_BYTES;
  const wasmMemory = new WebAssembly.Memory({ initial: pages, maximum: pages * RESERVE });
  const grow = wasmMemory.grow.bind(wasmMemory);
  let full = false;
  wasmMemory.grow = (more) => {
    full = true;
    return grow(more);
  };

  const options = { wasmMemory, wasmModule: await compiled };
  const quickJs = await newQuickJSWASMModuleFromVariant(newVariant(variant as unknown as QuickJSSyncVariant, options));
  const runtime = quickJs.newRuntime({ maxStackSizeBytes: limits.scriptStackBytes });
  return { context: runtime.newContext(), isFull: () => full };
}

/** Only a collection frees a dropped engine's memory, and an idle thread would not run one. */
export async function freeDroppedEngines(): Promise<void> {
  await setImmediate();
  if (!collectGarbage) {
    setFlagsFromString("--expose-gc");
    collectGarbage = runInNewContext("gc") as () => void;
  }
  // The second waits for the first to finish freeing buffers.
  collectGarbage();
  collectGarbage();
}
