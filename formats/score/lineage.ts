import type { Candidate } from "./scorer-types.ts";

/** How candidates descend from each other, by their indexes. */
export interface Lineage {
  /** The article that each one replies to, or -1. As in Gnus, a more distant ancestor does not stand in for it. */
  parent: Int32Array;
  /** Where the chain of parents ends. */
  root: Int32Array;
  /** The nearest ancestor that is present, or -1. */
  nearest: Int32Array;
  /** Every index, ancestors first. */
  order: number[];
}

export function lineageOf(candidates: readonly Candidate[]): Lineage {
  const indexOf = new Map(candidates.map((candidate, index) => [candidate.number, index]));
  const nearest = Int32Array.from(candidates, ({ parent }) => (parent === null ? -1 : (indexOf.get(parent) ?? -1)));
  const order = ancestorsFirst(nearest);
  const parent = new Int32Array(candidates.length).fill(-1);
  const root = Int32Array.from(candidates, (_, index) => index);
  for (const index of order) {
    const above = nearest[index] ?? -1;
    if (above < 0 || candidates[above]?.overview.messageId !== candidates[index]?.overview.references.at(-1)) continue;
    parent[index] = above;
    root[index] = root[above] ?? above;
  }
  return { parent, root, nearest, order };
}

/** It also ends on a cycle. */
function ancestorsFirst(nearest: Int32Array): number[] {
  const order: number[] = [];
  const placed = new Uint8Array(nearest.length);
  const path: number[] = [];
  for (let start = 0; start < nearest.length; start++) {
    for (let index = start; placed[index] === 0; index = nearest[index] ?? -1) {
      placed[index] = 1;
      path.push(index);
    }
    for (let index; (index = path.pop()) !== undefined;) order.push(index);
  }
  return order;
}

/** Each candidate's ancestor so many generations up, or -1. The strides double, so many steps cost little. */
export function ancestorsAt({ parent }: Lineage, steps: number): Int32Array {
  let reached: Int32Array = parent.map((_, index) => (steps > 0 ? index : -1));
  let stride = parent;
  const further = (index: number): number => (index < 0 ? -1 : (stride[index] ?? -1));
  for (let left = steps; left > 0; left >>>= 1) {
    if (left & 1) reached = reached.map(further);
    if (left > 1) stride = stride.map(further);
  }
  return reached;
}
