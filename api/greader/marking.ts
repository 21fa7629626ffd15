import { walkTimeline } from "../../daemon/reading/timeline.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { Shelf } from "../../daemon/store/article-row.ts";
import { articlesById } from "../../daemon/store/articles.ts";
import { groupById } from "../../daemon/store/groups.ts";
import { slicesOf } from "../../daemon/store/slices.ts";
import { excerpt } from "../../formats/errors.ts";
import { fromNumbers, union, type Range } from "../../formats/ranges.ts";
import type { Reply } from "../route.ts";
import { OK, required, timeField, type Call, type Endpoints } from "./call.ts";
import { namedItems } from "./contents.ts";
import { stateOf } from "./ids.ts";
import { isStarred, lanesOf, lastIdUntil, resolveStream } from "./streams.ts";

const STRIDE = 5000;

export const markingEndpoints: Endpoints = { changing: { "edit-tag": editTags, "mark-all-as-read": markAllAsRead } };

/** Items that are no longer there are passed over, or a client would send them again for ever. */
async function editTags({ parts: { store, marks }, form }: Call): Promise<Reply> {
  const [added, removed] = [statesIn(form, "a"), statesIn(form, "r")];
  const marksFor = (states: string[], opposite: string[]): string[] => [
    ...(states.includes("read") || opposite.includes("kept-unread") ? ["read"] : []),
    ...(states.includes("starred") ? ["tick"] : []),
  ];
  // Taking "kept-unread" away does not say that an item was read.
  const change = { add: marksFor(added, []), remove: marksFor(removed, added) };
  const numbers = new Map<number, number[]>();
  for (const ids of slicesOf(namedItems(form))) {
    for (const { groupId, number } of articlesById(store, ids)) {
      const known = numbers.get(groupId) ?? [];
      known.push(number);
      numbers.set(groupId, known);
    }
    await store.turn();
  }
  for (const [groupId, ofGroup] of numbers) {
    const group = groupById(store, groupId);
    if (group) await marks.change(group, fromNumbers(ofGroup), change);
    await store.turn();
  }
  return OK;
}

function statesIn(form: URLSearchParams, field: string): string[] {
  return form
    .getAll(field)
    .filter(Boolean)
    .map((id) => {
      const state = stateOf(id);
      if (state) return state;
      throw new Refusal("invalid", `An item can be read or starred, but not put into ${excerpt(id)}.`);
    });
}

/** What arrived after `ts`, when the client last looked, stays unread. */
async function markAllAsRead({ parts: { store, marks }, form }: Call): Promise<Reply> {
  const last = lastIdUntil(store, timeField(form, "ts"));
  const stream = await resolveStream(store, [required(form, "s")]);
  if (stream.read) return OK;
  for (const group of stream.groups.filter(({ unread }) => unread > 0)) {
    const hidden = { groupId: group.id, holds: { shelf: Shelf.hiddenWanted } };
    const lanes = [...lanesOf({ ...stream, groups: [group], read: false }), hidden];
    let range: Range = [];
    const numbers: number[] = [];
    for await (const row of walkTimeline(store, { lanes, ids: [1, last], newestFirst: false }, STRIDE)) {
      if (!stream.starred || isStarred(row)) numbers.push(row.number);
      if (numbers.length === STRIDE) range = union(range, fromNumbers(numbers.splice(0)));
    }
    await marks.change(group, union(range, fromNumbers(numbers)), { add: ["read"], remove: [] }, "caught-up");
  }
  return OK;
}
