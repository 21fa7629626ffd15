import { limits } from "../limits.ts";
import { badRegexp } from "./cursor.ts";
import type { Anchor, CharTest, Repeat, Tree } from "./tree.ts";

/** One node of a nondeterministic automaton. A fork prefers `next` to `other`. */
export type Step = { id: number } & Action;

type Action =
  | { kind: "char"; test: CharTest; next: Step }
  | { kind: "anchor"; anchor: Anchor; next: Step }
  | { kind: "fork"; next: Step; other: Step }
  /** Notes the position in a slot: one end of a group, or the start of a loop's round. */
  | { kind: "save"; slot: number; next: Step }
  /** Ends a loop's round. One that consumed nothing since `slot` was saved leaves by `other`. */
  | { kind: "round"; slot: number; next: Step; other: Step }
  /** The group's ends are in `slot` and the one after it. */
  | { kind: "backReference"; slot: number; next: Step }
  | { kind: "match" };

export type Program = { start: Step; steps: Step[]; slots: number };

/** Groups 1 to 9, the only ones that can be referred to, have the first slots. */
const GROUP_SLOTS = 20;

/** Groups, their alternatives and repetitions each add a level or two to the tree. */
const DEEPEST = 5 * limits.regexpDepth + 5;

export function buildProgram(tree: Tree, source: string): Program {
  const steps: Step[] = [];
  let slots = GROUP_SLOTS;
  let [size, depth] = [0, 0];

  function add<Kind extends Action>(action: Kind): Kind & { id: number } {
    const step = Object.assign(action, { id: steps.length });
    steps.push(step);
    return step;
  }

  function build(node: Tree, next: Step): Step {
    if (++size > limits.regexpSize)
      throw badRegexp(source, "is too large with its repetitions written out; split it or lower the counts");
    if (++depth > DEEPEST) throw badRegexp(source, "is nested too deeply");
    const first = buildNode(node, next);
    depth--;
    return first;
  }

  function buildNode(node: Tree, next: Step): Step {
    switch (node.kind) {
      case "char":
        return add({ kind: "char", test: node.test, next });
      case "anchor":
        return add({ kind: "anchor", anchor: node.anchor, next });
      case "backReference":
        return add({ kind: "backReference", slot: 2 * node.number, next });
      case "sequence":
        return node.items.reduceRight((rest, item) => build(item, rest), next);
      case "choice":
        return node.items
          .map((item) => build(item, next))
          .reduceRight((other, first) => add({ kind: "fork", next: first, other }));
      case "group": {
        const slot = 2 * node.number;
        if (slot >= GROUP_SLOTS) return build(node.body, next);
        return add({ kind: "save", slot, next: build(node.body, add({ kind: "save", slot: slot + 1, next })) });
      }
      case "repeat":
        return buildRepeat(node, next);
    }
  }

  function buildRepeat({ body, min, max, lazy }: Repeat, exit: Step): Step {
    const optional = (enter: Step): Step =>
      add(lazy ? { kind: "fork", next: exit, other: enter } : { kind: "fork", next: enter, other: exit });
    let first = exit;
    let copies = min;
    if (max === Infinity) {
      const round = add({ kind: "round" as const, slot: slots++, next: exit, other: exit });
      const enter = add({ kind: "save", slot: round.slot, next: build(body, round) });
      round.next = optional(enter);
      first = min === 0 ? round.next : enter;
      copies--;
    } else for (let count = min; count < max; count++) first = optional(build(body, first));
    for (; copies > 0; copies--) first = build(body, first);
    return first;
  }

  const start = build(tree, add({ kind: "match" }));
  return { start, steps, slots };
}
