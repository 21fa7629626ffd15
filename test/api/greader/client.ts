import { TOKEN } from "../../support/daemon.ts";

export const state = (name) => `user/-/state/com.google/${name}`;
export const label = (name) => `user/-/label/${name}`;

/** A field may have an array of values. */
const encode = (fields) =>
  String(new URLSearchParams(Object.entries(fields).flatMap(([name, all]) => [all].flat().map((one) => [name, one]))));

export function logIn(daemon, password = TOKEN) {
  const body = encode({ Email: "anyone", Passwd: password });
  return daemon.request("POST", "/greader/accounts/ClientLogin", { body, headers: { authorization: null } });
}

export async function reader(daemon, password = TOKEN) {
  const auth = /^Auth=([^=\s]+)$/m.exec((await logIn(daemon, password)).bytes)[1];
  const headers = { authorization: `GoogleLogin auth=${auth}` };
  const request = (method, path, body) => daemon.request(method, `/greader/reader/${path}`, { body, headers });
  const get = async (path, fields = {}) => (await request("GET", `api/0/${path}?${encode(fields)}`)).json;
  /** Gives the JSON, the text, or the status of a failure. */
  async function post(path, fields) {
    const { status, json, bytes } = await request("POST", `api/0/${path}`, encode(fields));
    return status === 200 ? (json ?? String(bytes)) : status;
  }
  /** The items of all of a stream's pages. */
  async function items(s, fields = {}) {
    const found = [];
    for (let c = ""; c !== undefined;) {
      const page = await get(`stream/contents/${encodeURIComponent(s)}`, { ...fields, c });
      found.push(...page.items);
      c = page.continuation;
    }
    return found;
  }
  const names = async (s, fields) => (await items(s, fields)).map(({ title }) => title.replace("On ", "")).join(" ");
  const feeds = async () => (await get("subscription/list", { output: "json" })).subscriptions;
  return { request, get, post, items, names, feeds };
}
