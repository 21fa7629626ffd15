import { createHash } from "node:crypto";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { isMissing } from "../../backends/local/file-error.ts";
import { SourceError } from "../../backends/source-error.ts";
import type { MailSource } from "../../config/mail.ts";
import { dataFiles } from "../../config/places.ts";
import { limits } from "../../formats/limits.ts";
import { writerOf } from "../mail/desk.ts";
import { forgetRoutings, hasRoutings } from "../store/incoming.ts";
import { forgetReceipts } from "../store/deposits.ts";
import { contextFor } from "../sync/context.ts";
import type { Server } from "../sync/server.ts";
import { Turns } from "../sync/turns.ts";
import { fileLetters } from "./filing.ts";
import { splitInbox } from "./inbox.ts";
import type { DeliveryParts } from "./sorting.ts";
import { imap } from "./sources/imap.ts";
import { maildir } from "./sources/maildir.ts";
import { pop } from "./sources/pop.ts";
import type { Fetch } from "./sources/round.ts";
import { crashBoxes, spoolFile, spoolFolder } from "./sources/spool.ts";

export interface Tally {
  messages: number;
  /** What was wrong with the split. */
  problems: Set<string>;
}

/** Something that brings mail into a server's groups. */
export interface Errand {
  name: string;
  /** Errands with one key never run at the same time. */
  key: string;
  /** `source`: at the server's interval. `recovery`: at the start. `inbox`: after a sync. All of them on request. */
  kind: "source" | "recovery" | "inbox";
  remote: boolean;
  run(tally: Tally, signal: AbortSignal): Promise<void>;
}

type Lender = DeliveryParts & { dataDir: string };

const noSearch = (): never => {
  throw new Error("A mail source has no searches.");
};
const shortHash = (text: string): string => createHash("sha256").update(text).digest("hex").slice(0, 16);

/** A server's sources, the crash boxes that are left from before, and its inbox. */
export function errandsOf(parts: Lender, server: Server): Errand[] {
  const { name: serverName, mail } = server.config;
  const boxes = join(dataFiles(parts.dataDir).crashBoxes, serverName);
  // One load at a time, so that each can see the duplicates and parents that the one before has brought.
  const filing = new Turns<void>();
  const collecting = (name: string, id: string, fetch: Fetch): Pick<Errand, "name" | "key" | "run"> => {
    const place = { name, key: `${serverName} ${id}`, boxes: join(boxes, id) };
    return {
      name,
      key: place.key,
      run: (tally, signal) => collect(parts, { server, filing, ...place }, fetch, tally, signal),
    };
  };

  const sources = (mail?.sources ?? []).map((source): Errand => ({
    ...collecting(source.name, shortHash(source.name), fetchOf(parts, server, source)),
    kind: "source",
    remote: source.type === "pop" || source.type === "imap",
  }));
  const isPolled = (id: string): boolean =>
    server.config.interval !== null && sources.some(({ key }) => key.endsWith(id));
  const recoveries = foldersInUse(boxes)
    .filter((id) => !isPolled(id))
    .map((id): Errand => {
      const name = sources.find(({ key }) => key.endsWith(id))?.name ?? `crash-box:${join(boxes, id)}`;
      return { ...collecting(name, id, crashBoxes), kind: "recovery", remote: false };
    });
  const inbox = [mail?.inbox ?? []].flat().map((group): Errand => ({
    name: `group:${group}`,
    key: `${serverName} inbox`,
    kind: "inbox",
    remote: false,
    run: async (tally) => void (tally.messages = await splitInbox(parts, server, tally.problems)),
  }));
  return [...recoveries, ...sources, ...inbox];
}

function foldersInUse(parent: string): string[] {
  const namesIn = (folder: string): string[] => {
    try {
      return readdirSync(folder);
    } catch (error) {
      if (isMissing(error)) return [];
      throw error;
    }
  };
  return namesIn(parent).filter((name) => namesIn(join(parent, name)).length > 0);
}

function fetchOf(parts: Lender, server: Server, source: MailSource): Fetch {
  const now = (): number => parts.servers.now();
  switch (source.type) {
    case "file":
      return spoolFile(source.path);
    case "directory":
      return spoolFolder(source);
    case "maildir":
      return maildir(source.path);
    case "pop":
      return pop(source, now);
    case "imap":
      return imap(
        source,
        contextFor(`${server.config.name}#${shortHash(source.name)}`, { ...parts, now, savedSearch: noSearch }),
      );
  }
}

async function collect(
  parts: DeliveryParts,
  {
    server,
    filing,
    name,
    key,
    boxes,
  }: { server: Server; filing: Turns<void>; name: string; key: string; boxes: string },
  fetch: Fetch,
  tally: Tally,
  signal: AbortSignal,
): Promise<void> {
  const { store, servers, offload } = parts;
  const prefix = `mail ${key} `;
  const complaints: string[] = [];
  // No mail leaves its source for a store that cannot take it.
  writerOf(server);
  await fetch({
    key,
    crashBoxes: boxes,
    store,
    offload,
    signal,
    now: () => servers.now(),
    async deliver(letters) {
      signal.throwIfAborted();
      const named = letters.map((letter) => ({ ...letter, source: name }));
      await filing.after("", () => fileLetters(parts, server, prefix, named, tally.problems));
      tally.messages += letters.length;
    },
    isUnsettled: (id) => hasRoutings(store, `${prefix}${id} `),
    settle: (idPrefix = "") =>
      store.write(() => {
        forgetReceipts(store, prefix + idPrefix);
        forgetRoutings(store, prefix + idPrefix);
      }),
    complain(message) {
      if (complaints.length < limits.deliveryProblems) complaints.push(message);
    },
  });
  if (complaints.length > 0) throw new PartlyFetched(complaints.join("; "));
}

/** Some mail had to stay behind, and the source is otherwise well. */
export class PartlyFetched extends SourceError {
  constructor(message: string) {
    super("broken", message);
  }
}
