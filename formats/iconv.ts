import { createRequire } from "node:module";

type Iconv = typeof import("iconv-lite");
let loaded: Iconv | undefined;

/** Loaded when it is first needed, which in a thread that meets only UTF-8 is never. */
export function iconv(): Iconv {
  return (loaded ??= createRequire(import.meta.url)("iconv-lite") as Iconv);
}
