import { readFileSync } from "node:fs";

/** A `tidings.d.ts` for a rules folder: the module "tidings/script", and `Article` and `Group` as globals. */
export function scriptDeclarations(): string {
  const published = new URL(import.meta.url.endsWith(".ts") ? "published.ts" : "published.d.ts", import.meta.url);
  const types = readFileSync(published, "utf8").replace(/^\/\/.*/, "");
  return `// Types for the scripts in this folder, written by tidings.

declare module "tidings/script" {
${types.trim().replace(/^(?=.)/gm, "  ")}
}

type Article = import("tidings/script").Article;
type Group = import("tidings/script").Group;
`;
}
