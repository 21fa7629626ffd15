import { withoutLogin, withoutSecrets } from "../../formats/feed/urls.ts";
import type { Parts } from "../parts.ts";
import { aliveGroups } from "../store/groups.ts";
import { slicesOf } from "../store/slices.ts";
import { saveDefinition, serverFor } from "./define.ts";
import { topicPath } from "./topics.ts";

type OpmlFormat = typeof import("../../formats/opml.ts");
const OPML_FORMAT = new URL("../../formats/opml.js", import.meta.url);

export interface Imported {
  /** Ids of the new groups. */
  added: string[];
  /** Ids of the groups that were there already. */
  known: string[];
  problems: string[];
}

/** Adds the feeds of an OPML file, with its folders as topics, and fetches them in the background. */
export async function importOpml(
  parts: Parts,
  file: Uint8Array,
  into: { server?: string; topic?: string },
): Promise<Imported> {
  const { store, scheduler, offload } = parts;
  const { feeds, problems } = await offload<OpmlFormat>(OPML_FORMAT, "urgent")("parseOpml", file);
  const server = await serverFor(parts, "url", into.server);
  const imported: Imported = { added: [], known: [], problems };
  await server.list();
  await store.importing(async () => {
    for (const slice of slicesOf(feeds, 50)) {
      await store.turn();
      store.write(() => {
        for (const { url, title, topic: folders } of slice) {
          const topic = topicPath([...(into.topic?.split("/") ?? []), ...folders]);
          const { group, created } = saveDefinition(store, server, { source: url, title, kind: "url" }, { topic });
          (created ? imported.added : imported.known).push(group.fullName);
        }
      });
    }
  });
  scheduler.inBackground(scheduler.syncServer(server));
  return imported;
}

export function exportOpml({ store, servers, offload }: Parts, { secrets = false } = {}): Promise<string> {
  const feeds = aliveGroups(store).flatMap(({ server, listed, source, definition, name, title, site, topic }) =>
    source !== null && listed && servers.find(server)?.config.type.definedBy?.includes("url")
      ? [
          {
            url: secrets ? withLogin(source, definition) : withoutSecrets(source),
            title: title ?? name,
            site: site ?? undefined,
            topic: topic?.split("/") ?? [],
          },
        ]
      : [],
  );
  return offload<OpmlFormat>(OPML_FORMAT, "urgent")("printOpml", feeds);
}

/** The source follows the feed when it moves, but only the definition keeps a login. */
function withLogin(source: string, definition: string | null): string {
  return definition !== null && withoutLogin(definition) !== definition ? definition : source;
}
