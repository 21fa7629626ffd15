import type { IncomingMessage } from "node:http";
import { unescape } from "node:querystring";
import type { Rights } from "../../daemon/access/gate.ts";
import type { Parts } from "../../daemon/parts.ts";
import { asBuffer } from "../../formats/charset.ts";
import { excerpt } from "../../formats/errors.ts";
import { tokenOf } from "../access.ts";
import { Reply } from "../route.ts";
import { OK, plain, type Endpoints } from "./call.ts";
import { contentEndpoints } from "./contents.ts";
import { markingEndpoints } from "./marking.ts";
import { subscriptionEndpoints } from "./subscriptions.ts";

/** The request's URL starts after /greader. */
export type GoogleReader = (request: IncomingMessage, body?: Uint8Array) => Promise<Reply>;

const AUTH_PREFIX = "tidings/";

const accountEndpoints: Endpoints = {
  reading: {
    // It guarded Google's cookies against other sites. With no cookies here, it is given out but never checked.
    token: () => plain("unused".padEnd(57, "Z")),
    "user-info": () => new Reply(200, { userId: "1", userName: "tidings", userProfileId: "1", userEmail: "" }),
  },
};

const endpoints = [accountEndpoints, subscriptionEndpoints, contentEndpoints, markingEndpoints].flatMap(
  ({ reading = {}, changing = {} }) =>
    Object.entries({ ...reading, ...changing }).map(([name, run]) => ({ name, run, changes: name in changing })),
);

/** The Google Reader API, as FreshRSS and Miniflux offer it. */
export function googleReader(parts: Parts): GoogleReader {
  return async (request, body = new Uint8Array()) => {
    const [, rawPath = "", query = ""] = /^\/*([^?]*)\??(.*)/s.exec(request.url ?? "") ?? [];
    const form = new URLSearchParams(`${query}&${asBuffer(body).toString()}`);
    if (rawPath === "") return OK;
    if (rawPath === "accounts/ClientLogin") return logIn(parts, form);

    const rights = await rightsOf(parts, request);
    if (!rights) return plain("Log in with any name, and the token as the password.", 401);
    const path = /^reader\/(?:api\/0\/|(?=atom))(.*)/s.exec(unescape(rawPath))?.[1] ?? "";
    const endpoint = endpoints.find(({ name }) => `${path}/`.startsWith(`${name}/`));
    if (!endpoint) return plain(`The Google Reader API has no ${excerpt(rawPath)} here.`, 404);
    if (endpoint.changes && request.method !== "POST") return new Reply(405, undefined, { allow: "POST" });
    if (endpoint.changes && rights !== "all") return plain("This token can only read.", 403);
    return endpoint.run({ parts, form, body, rest: path.slice(endpoint.name.length + 1) });
  };
}

async function logIn({ gate }: Parts, form: URLSearchParams): Promise<Reply> {
  const password = form.get("Passwd") ?? "";
  if (!(await gate.admit(password))) return plain("Error=BadAuthentication\n", 401);
  // Clients split the reply at spaces and equals signs, which a token may hold.
  const auth = AUTH_PREFIX + Buffer.from(password).toString("base64url");
  if (form.get("output") === "json") return new Reply(200, { SID: auth, LSID: auth, Auth: auth });
  return plain(`SID=${auth}\nLSID=${auth}\nAuth=${auth}\n`);
}

async function rightsOf({ gate }: Parts, { headers }: IncomingMessage): Promise<Rights | undefined> {
  const auth = /^GoogleLogin +auth=(.+)$/i.exec(headers.authorization ?? "")?.[1];
  const token = auth?.startsWith(AUTH_PREFIX)
    ? Buffer.from(auth.slice(AUTH_PREFIX.length), "base64url").toString()
    : (auth ?? tokenOf(headers));
  return token === undefined ? undefined : gate.admit(token);
}
