// A module hook that lets a benchmark import test/lab, which is TypeScript and is not built.
import { readFileSync } from "node:fs";
import { transform } from "sucrase";

export function load(url, context, nextLoad) {
  if (!url.endsWith(".ts")) return nextLoad(url, context);
  const { code } = transform(readFileSync(new URL(url), "utf8"), { transforms: ["typescript"] });
  return { format: "module", source: code, shortCircuit: true };
}
