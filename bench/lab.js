import { register } from "node:module";
import { scratch } from "./harness.js";

register("./strip-types.js", import.meta.url);
export const { message } = await import("../test/support/messages.ts");
const { startInn } = await import("../test/lab/inn.ts");

/** Runs `work` with the INN of the live tests, if that can be started. */
export async function withInn(work) {
  const inn = await startInn({ root: scratch(), whenOver: () => {} }).catch(({ message: why }) =>
    console.log(`INN is left out: ${why}\n`),
  );
  if (!inn) return [];
  try {
    return await work(inn);
  } finally {
    await inn.stop();
  }
}
