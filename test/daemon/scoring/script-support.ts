import { loadScript } from "../../../daemon/scoring/scripts/load.ts";
import { parseOverview } from "../../../formats/overview.ts";

export const group = { id: "nnml:talk", server: "nnml", name: "talk", topic: "Clay", parameters: { bonus: 7 } };

export function input(headers = {}, body = "Hello\n", more = {}) {
  const fields = { From: "Mira <mira@example.org>", Subject: "kiln", "Message-ID": "<1@example.org>", ...headers };
  const head = Object.entries(fields).flatMap(([name, values]) => [values].flat().map((one) => `${name}: ${one}\n`));
  const message = Buffer.from(`${head.join("")}\n${body}`);
  return { number: 1, overview: parseOverview(message), parent: null, message, ...more };
}

export function numbered(count, one = input()) {
  return Array.from({ length: count }, (_, index) => ({ ...one, number: index + 1 }));
}

export async function tryScript(source, inputs = [input()], parameters: Record<string, unknown> = group.parameters) {
  const script = await loadScript("rule.ts", source);
  const results = await script.run({ ...group, parameters }, inputs);
  script.dispose();
  return { script, results, scores: results.map((result) => result?.score ?? null), problems: script.problems() };
}
