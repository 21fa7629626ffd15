import { limits } from "../limits.ts";
import type { SyntaxTable } from "./characters.ts";
import { badRegexp } from "./cursor.ts";
import type { Anchor, CharTest, Repeat, Tree } from "./tree.ts";

/** One node of a nondeterministic automaton. A fork prefers `next` to `other`. */
export type Step = Place & Action;

type Place = {
  id: number;
  /**
   * Shared by the copies of one step in the optional rounds of `\{m,n\}`. The copy with the higher id has more rounds
   * left, so it can match whatever the others can.
   */
  family: number;
};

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

export type Program = { start: Step; steps: Step[]; slots: number; table: SyntaxTable };

/** The first slots are those of groups 0 to 12. A fancy split can refer to nine groups, after three of its own. */
export const GROUP_SLOTS = 26;

/** Groups, their alternatives and repetitions each add a level or two to the tree. */
const DEEPEST = 5 * limits.regexpDepth + 5;

/** Steps that all have the same fields are several times faster to run. */
const BLANK: object = { kind: "", next: null, other: null, test: null, anchor: "", slot: 0 };

export function buildProgram(tree: Tree, source: string, table: SyntaxTable): Program {
  const steps: Step[] = [];
  let slots = GROUP_SLOTS;
  let [size, depth] = [0, 0];

  function add<Kind extends Action>(action: Kind): Kind & Place {
    const step = Object.assign({ id: steps.length, family: steps.length }, BLANK, action);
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
    } else {
      const from = steps.length;
      for (let count = min; count < max; count++) first = optional(build(body, first));
      relateCopies(steps.slice(from), max - min);
    }
    for (; copies > 0; copies--) first = build(body, first);
    return first;
  }

  const start = build(tree, add({ kind: "match" }));
  return { start, steps, slots, table };
}

/** A step that already has relatives in an inner repetition keeps them. */
function relateCopies(steps: Step[], copies: number): void {
  const length = steps.length / copies;
  const related = new Set(steps.filter(({ id, family }) => id !== family).map(({ family }) => family));
  steps.forEach((step, index) => {
    if (!related.has(step.family)) step.family = step.id - index + (index % length);
  });
}
