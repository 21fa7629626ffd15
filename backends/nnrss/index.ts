import { digest } from "../../formats/feed/identity.ts";
import { feedUrl, withoutLogin } from "../../formats/feed/urls.ts";
import type { Backend, BackendType, Context } from "../backend.ts";
import { SourceError } from "../source-error.ts";
import { batchesOf, unchangedBatch } from "./batches.ts";
import { parseCursor } from "./cursor.ts";
import { locate, revisit, type Errand } from "./locate.ts";
import { systemNetwork, type Network } from "./network.ts";
import type * as Reader from "./read.ts";
import { sharesLogin, Web, type WebOptions } from "./web.ts";

interface Options extends WebOptions {
  feeds: Record<string, string>;
}

const READER = new URL("./read.js", import.meta.url);
const SMALL_FEED = 512 * 1024;
const URL_HELP = "expected an http or https URL, such as https://example.org/feed.xml";

export function nnrssOn(network: Network): BackendType<Options> {
  return {
    remote: true,
    paced: true,
    definedBy: ["url"],
    options: ({ z, duration }) =>
      z.strictObject({
        feeds: z
          .record(z.string().min(1), z.string({ error: URL_HELP }).refine(feedUrl, URL_HELP))
          .nullish()
          .transform((feeds) => feeds ?? {}),
        timeout: duration.refine((time) => time <= 86_400_000, "expected at most 1d").default(30_000),
        userAgent: z
          .string()
          .regex(/^[ -~]+$/, "expected one line of ASCII")
          .default("tidings (feed reader)"),
      }),
    open: (options, context) => open(options, context, new Web(options, context, network)),
  };
}

export default nnrssOn(systemNetwork);

function open({ feeds }: Options, context: Context, web: Web): Backend {
  const configured = new Map(Object.entries(feeds));
  // `groups` sees no cursor, so a note tells it where a feed has moved.
  const movedNote = (group: string, given: string): string => `moved:${digest(given)}:${group}`;

  return {
    async groups() {
      return Array.from(new Map([...context.defined(), ...configured]), ([name, written]) => {
        const given = feedUrl(written);
        return { name, source: given && (context.notes.get(movedNote(name, given)) ?? withoutLogin(given)) };
      });
    },

    async *changes(group, cursor, signal) {
      const written = configured.get(group) ?? context.defined().get(group);
      if (written === undefined) throw new SourceError("gone", `${context.server} has no feed named ${group}.`);
      const given = checkedUrl(written);
      const before = parseCursor(cursor);
      const known = before?.given === digest(given) ? before : undefined;
      const { seen = "", unsent = 0 } = before ?? {};
      const past = { group: `${context.server}:${group}`, seen, unsent, isNewAddress: !known };
      const read: Errand["read"] = (document) =>
        context.offload<typeof Reader>(READER, document.bytes.length < SMALL_FEED ? "brief" : undefined)(
          "read",
          document,
          past,
        );
      const errand = { web, given, validators: known?.validators, signal, read };
      const { reply, feed } = await (known ? revisit(known.address, errand) : locate(errand));

      const moved = reply.home.url === withoutLogin(given) ? undefined : reply.home.url;
      if (moved !== context.notes.get(movedNote(group, given))) context.notes.set(movedNote(group, given), moved);
      if (feed) yield* batchesOf(feed, reply, digest(given));
      else if (known) yield unchangedBatch(known, reply);
    },

    async define(written, signal) {
      const given = checkedUrl(written);
      const read: Errand["read"] = (document) => context.offload<typeof Reader>(READER, "urgent")("read", document);
      const { reply, feed } = await locate({ web, given, signal, read });
      const [source, { username, password }] = [new URL(reply.home.url), new URL(given)];
      if (sharesLogin(source.href, given)) Object.assign(source, { username, password });
      return { source: source.href, ...(feed?.title && { title: feed.title }) };
    },

    async article(group) {
      throw new SourceError("gone", `An entry of ${group} cannot be fetched again from its feed.`);
    },

    close: () => web.close(),
  };
}

function checkedUrl(written: string): string {
  const url = feedUrl(written);
  // The text is not repeated, since it may hold a password.
  if (!url) throw new SourceError("broken", `The feed's address cannot be used: ${URL_HELP}.`, { permanent: true });
  return url;
}
