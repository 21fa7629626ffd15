import { Refusal } from "../../daemon/refusal.ts";
import { articlesById } from "../../daemon/store/articles.ts";
import { limits } from "../../formats/limits.ts";
import { Reply } from "../route.ts";
import { printAtom, type Heading } from "./atom.ts";
import type { Call, Endpoint, Endpoints } from "./call.ts";
import { findFeed, titleOf } from "./feeds.ts";
import { labelOf, parseItemId, stateId, stateOf } from "./ids.ts";
import { itemsOf, type Item } from "./items.ts";
import { readPage } from "./streams.ts";

const EVERYTHING = stateId("reading-list");
const FORMATS = {
  json: { print: printJson, type: "application/json; charset=utf-8" },
  atom: { print: printAtom, type: "application/atom+xml; charset=utf-8" },
};
type Format = keyof typeof FORMATS;

export const contentEndpoints: Endpoints = {
  reading: {
    "stream/contents": streamContents("json"),
    atom: streamContents("atom"),
    async "stream/items/ids"({ parts, form }) {
      const { rows, continuation } = await readPage(parts.store, form.get("s") || EVERYTHING, form, limits.itemIds);
      const itemRefs = rows.map(({ id, arrivedAt }) => ({ id: String(id), timestampUsec: String(arrivedAt * 1000) }));
      return new Reply(200, { itemRefs, continuation });
    },
    "stream/items/contents"(call) {
      const { parts, form } = call;
      const rows = articlesById(parts.store, namedItems(form));
      rows.sort((a, b) => (form.get("r") === "o" ? a.id - b.id : b.id - a.id));
      return itemsReply(call, "json", { id: EVERYTHING, title: "Items" }, itemsOf(parts, rows));
    },
  },
};

export function namedItems(form: URLSearchParams): number[] {
  const ids = form.getAll("i").filter(Boolean);
  if (ids.length > limits.itemIds) throw new Refusal("invalid", `Name at most ${limits.itemIds} items at a time.`);
  return ids.map(parseItemId);
}

function streamContents(format: Format): Endpoint {
  return async (call) => {
    const { parts, form, rest } = call;
    const named = rest || form.get("s") || EVERYTHING;
    // FreshRSS also takes a state's bare name.
    const id = named.includes("/") ? named : stateId(named);
    const { rows, continuation } = await readPage(parts.store, id, form, limits.pageSize);
    const feed = await findFeed(parts.store, id);
    const title = feed ? titleOf(feed) : (labelOf(id) ?? stateOf(id) ?? id);
    return itemsReply(call, format, { id, title, continuation }, itemsOf(parts, rows));
  };
}

/** Bodies are fetched and decoded only as fast as the client reads. */
function itemsReply(
  { parts }: Call,
  format: Format,
  heading: Omit<Heading, "updated">,
  items: AsyncIterable<Item>,
): Reply {
  const { print, type } = FORMATS[format];
  const updated = Math.floor(parts.servers.now() / 1000);
  return new Reply(200, print({ ...heading, updated }, items), { "content-type": type });
}

async function* printJson(heading: Heading, items: AsyncIterable<Item>): AsyncGenerator<string> {
  yield `${JSON.stringify(heading).slice(0, -1)},"items":[`;
  let separator = "";
  for await (const item of items) {
    yield separator + JSON.stringify(item);
    separator = ",";
  }
  yield "]}";
}
