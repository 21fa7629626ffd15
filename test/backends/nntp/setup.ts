import nntp from "../../../backends/nntp/index.ts";
import { backendContext, changesOf, openBackend } from "../../support/backend.ts";
import { emptyHome } from "../../support/home.ts";
import { newsServer } from "../../support/news-server.ts";

export const GROUP = "craft.pottery";
export const LOGIN = { user: "ada", password: "hush hush" };

/** Servers of every age, by the verbs that they lack. */
export const VINTAGES = [
  ["a modern server", []],
  ["XOVER alone", ["CAPABILITIES", "MODE", "OVER", "LISTGROUP", "NEXT", "HEAD"]],
  ["HEAD and LISTGROUP", ["CAPABILITIES", "MODE", "OVER", "XOVER"]],
  ["HEAD and NEXT", ["CAPABILITIES", "MODE", "OVER", "XOVER", "LISTGROUP"]],
];

export const names = (count, first = 1) => Array.from({ length: count }, (_, index) => `n${first + index}`);
export const numbersOf = ({ articles }) => articles.map(({ number }) => number);
export const keysOf = (articles) => articles.map(({ key }) => key);
export const relisted = ({ batches }) => batches.some((batch) => batch.startsListing);

/** A server with an empty group, and a back end on it. Each `sync()` goes on from the one before. */
export async function connected(settings = {}, options = {}) {
  emptyHome();
  const news = await newsServer(settings);
  news.group(GROUP);
  const clock = { time: Date.now() };
  const backend = openBackend(nntp, { ...news.options, ...options }, backendContext({ now: () => clock.time }));
  let cursor = null;
  async function sync() {
    const result = await changesOf(backend, GROUP, cursor);
    cursor = result.cursor;
    return result;
  }
  const heard = (pattern) => news.heard.filter((command) => pattern.test(command));
  return { news, backend, sync, clock, heard };
}
