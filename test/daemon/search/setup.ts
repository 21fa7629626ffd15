import { nameOf } from "../setup.ts";

export const route = (q, rest = "") => `/search?q=${encodeURIComponent(q.toWellFormed())}${rest}`;

/** The names of the articles that a query finds, once the daemon has caught up. */
export async function found(daemon, q, rest = "") {
  await daemon.idle();
  return (await daemon.list(route(q, rest), "articles", 2)).map(nameOf).join(" ");
}
