import { EDGE, type Side, sideOf } from "./anchors.ts";
import type { Program } from "./program.ts";

/** All the characters that one program cannot tell apart. `code` is one of them. */
export type Letter = { id: number; code: number; side: Side };

export const END_OF_TEXT: Letter = { id: 0, code: -1, side: EDGE };

const MOST_REMEMBERED = 30_000;

/** Sorts characters into letters as they turn up, so that a state needs few transitions even for all of Unicode. */
export function alphabetOf({ steps, table }: Program): (code: number) => Letter {
  const tests = [...new Set(steps.flatMap((step) => (step.kind === "char" ? [step.test] : [])))];
  const hasAnchors = steps.some((step) => step.kind === "anchor");
  const bySignature = new Map<string, Letter>();
  const byCode = new Map<number, Letter>();

  function classify(code: number): Letter {
    const side = hasAnchors ? sideOf(table(code)) : EDGE;
    let signature = `${side.id}`;
    tests.forEach((test, index) => {
      if (test(code)) signature += ` ${index}`;
    });
    const letter = bySignature.get(signature) ?? { id: bySignature.size + 1, code, side };
    bySignature.set(signature, letter);
    if (byCode.size >= MOST_REMEMBERED) byCode.clear();
    byCode.set(code, letter);
    return letter;
  }

  return (code) => byCode.get(code) ?? classify(code);
}
