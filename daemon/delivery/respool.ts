import { fetchedOrFailed } from "../../backends/fetched.ts";
import { limits } from "../../formats/limits.ts";
import { fromNumbers, type Range } from "../../formats/ranges.ts";
import type { Destination } from "../../formats/split/place.ts";
import { requireGroup } from "../groups/groups.ts";
import { deposit } from "../mail/deposit.ts";
import { writerOf } from "../mail/desk.ts";
import { rawMessage } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import { marksOf, type ArticleRow } from "../store/article-row.ts";
import { articlesIn } from "../store/articles.ts";
import { holdsCopy } from "../store/incoming.ts";
import { depositOf, forgetReceipts } from "../store/deposits.ts";
import type { GroupRow } from "../store/groups.ts";
import { SLICE } from "../store/slices.ts";
import type { Store } from "../store/store.ts";
import type { Server } from "../sync/server.ts";
import { refOf } from "../sync/source-marks.ts";
import { inLoads } from "./loads.ts";
import { bogus, groupMaker, sort, type DeliveryParts } from "./sorting.ts";

export interface Respooling {
  from: GroupRow;
  /** Whose split is used, and whose groups get the articles. */
  server: Server;
  manner: "move" | "copy" | "dry";
  problems: Set<string>;
}

export interface Respooled {
  row: ArticleRow;
  destinations: Destination[];
}

/** Sends a range of stored articles through a split, and tells of each as it is done. */
export async function* respool(parts: DeliveryParts, job: Respooling, articles: Range): AsyncGenerator<Respooled> {
  const { from, server, manner } = job;
  if (from.virtual)
    throw new Refusal("conflict", `"${from.fullName}" is virtual: respool its articles in their own groups.`);
  if (!server.config.mail?.split)
    throw new Refusal("conflict", `The server "${server.config.name}" has no split. Give it "split" or "splitFile".`);
  if (manner !== "dry") writerOf(server);
  if (manner === "move" && !parts.servers.require(from.server).backend.writer)
    throw new Refusal(
      "conflict",
      `Articles cannot be taken out of "${from.fullName}". Respool copies of them instead.`,
    );
  for (const load of inLoads(rowsIn(parts.store, from, articles))) yield* await respoolLoad(parts, job, load);
}

function* rowsIn(store: Store, group: GroupRow, articles: Range): Generator<ArticleRow> {
  for (const [low, high] of articles) {
    for (
      let rows, next = low;
      (rows = articlesIn(store, group.id, [next, Math.min(high, group.high)], SLICE)).length > 0;
    ) {
      yield* rows;
      next = (rows.at(-1)?.number ?? high) + 1;
    }
  }
}

/** Within one server, an article that the split has no group for stays where it is. */
export async function respoolLoad(parts: DeliveryParts, job: Respooling, rows: ArticleRow[]): Promise<Respooled[]> {
  const { from, server, manner, problems } = job;
  const messages: { row: ArticleRow; raw: Uint8Array }[] = [];
  for (const row of rows) {
    const fetched = await fetchedOrFailed(refOf(row), () => rawMessage(parts, row));
    if ("raw" in fetched) messages.push({ row, raw: fetched.raw });
    else if (problems.size < limits.deliveryProblems)
      problems.add(`Article ${row.number} of ${from.fullName} was not split: ${fetched.error.message}`);
  }
  const outcome = await sort(
    parts,
    server,
    messages.map(({ raw }) => ({ raw })),
  );
  for (const problem of outcome.problems) problems.add(problem);
  const makeGroups =
    manner === "dry" ? (each: Destination[]) => Promise.resolve(each) : groupMaker(parts, server, problems);

  const placed: Placed[] = [];
  for (const [index, sorted] of outcome.sorted.entries()) {
    const usable = await makeGroups(sorted.destinations);
    const otherwise = from.server === server.config.name ? { ...bogus(sorted), group: from.name } : bogus(sorted);
    const message = messages[index];
    if (message) placed.push({ ...message, destinations: usable.length > 0 ? usable : await makeGroups([otherwise]) });
  }
  if (manner !== "dry") await carryOut(parts, job, placed);
  return placed.map(({ row, destinations }) => ({ row, destinations }));
}

type Placed = Respooled & { raw: Uint8Array };

/** The copies come first and the move last, so that work that was cut off can be done again from the same article. */
async function carryOut(parts: DeliveryParts, { from, server, manner }: Respooling, placed: Placed[]): Promise<void> {
  const { store, marks, transfers } = parts;
  const idOf = (name: string): string => `${server.config.name}:${name}`;
  const receiptOf = ({ id }: ArticleRow): string => `respool ${id} `;
  const isJunk = ({ destinations }: Placed): boolean => destinations.some(({ junk }) => junk);
  const movesTo = ({ destinations }: Placed): string | undefined =>
    manner === "copy" || destinations.some(({ group }) => idOf(group) === from.fullName)
      ? undefined
      : destinations[0]?.group;
  const targets = [...new Set(placed.flatMap(({ destinations }) => destinations.map(({ group }) => group)))];

  for (const name of targets) {
    const { id } = requireGroup(store, idOf(name));
    const parcels = placed
      .filter((each) => movesTo(each) !== name && each.destinations.some(({ group }) => group === name))
      // With a receipt, what looks like its copy may be that of a twin, made before the work was cut off.
      .filter(({ row }) => depositOf(store, receiptOf(row) + idOf(name)) || !holdsCopy(store, id, row))
      .map((each) => ({
        receipt: receiptOf(each.row) + idOf(name),
        raw: each.raw,
        marks: marksOf(each.row).concat(isJunk(each) ? "expire" : []),
      }));
    if (parcels.length > 0) await deposit(parts, server, name, parcels);
  }
  store.write(() => placed.forEach(({ row }) => forgetReceipts(store, receiptOf(row))));
  const junk = manner === "move" ? placed.filter(isJunk).map(({ row }) => row.number) : [];
  if (junk.length > 0) await marks.change(from, fromNumbers(junk), { add: ["expire"], remove: [] });
  for (const name of targets) {
    const moving = placed.filter((each) => movesTo(each) === name);
    const [rows, manners] = [moving.map(({ row }) => row), moving.some(isJunk) ? { dropping: null } : {}];
    if (rows.length > 0) await transfers.move(rows, requireGroup(store, idOf(name)), manners);
  }
}
