import { createRequire } from "node:module";

export const { version } = createRequire(import.meta.url)("tidings/package.json") as { version: string };
