import { randomUUID } from "node:crypto";
import { rm } from "node:fs/promises";
import {
  oneLine,
  patchHeaders,
  withoutEmpty,
  type ForwardStyle,
  type Headers,
  type Kind,
} from "../../formats/compose/letter.ts";
import { UNSTYLED } from "../../formats/compose/personality.ts";
import { limits, printBytes } from "../../formats/limits.ts";
import { requireGroup } from "../groups/groups.ts";
import { groupParameters } from "../groups/parameters.ts";
import { rawMessage, realArticles, requireArticle } from "../reading/messages.ts";
import { Refusal } from "../refusal.ts";
import type { ArticleRow } from "../store/article-row.ts";
import { insertDraft, type Draft, type DraftContent } from "../store/drafts.ts";
import { groupById, type GroupRow } from "../store/groups.ts";
import type { Bureau } from "./bureau.ts";
import { personalise } from "./personalise.ts";
import type { RawSource } from "./worker.ts";

export interface DraftRequest {
  kind: Kind;
  articles: { group: string; number: number }[];
  quote: boolean;
  forwardAs: ForwardStyle;
  group?: string;
  identity?: string;
  headers?: Record<string, string | null>;
  body?: string;
}

/** An article in the group that really holds it. */
interface Place {
  group: GroupRow;
  row: ArticleRow;
}

export async function createDraft(bureau: Bureau, request: DraftRequest): Promise<Draft> {
  const folder = randomUUID();
  try {
    return insertDraft(bureau.parts.store, await personalise(bureau, await begin(bureau, request, folder)));
  } catch (error) {
    await rm(bureau.folderOf({ folder }), { recursive: true, force: true });
    throw error;
  }
}

async function begin(bureau: Bureau, request: DraftRequest, folder: string): Promise<DraftContent> {
  const { store, servers } = bureau.parts;
  const { kind, quote, forwardAs, articles, identity = bureau.defaultIdentity } = request;
  if ((kind === "new") !== (articles.length === 0))
    throw new Refusal("invalid", `A draft of the kind "${kind}" ${kind === "new" ? "takes no" : "needs"} articles.`);
  const places = articles.map((article) => placeOf(bureau, article));
  const group = places[0]?.group ?? (request.group === undefined ? undefined : requireGroup(store, request.group));
  const groups = [group?.fullName, articles[0]?.group].filter((name) => name !== undefined);
  const { writing: manners, identities } = bureau.settings;
  const addresses = Object.values(identities).map(({ address }) => address);
  const occasion = { kind, quote, forwardAs, manners, addresses, canPost: bureau.newsServers.length > 0 };
  const start = await bureau.worker()(
    "begin",
    bureau.folderOf({ folder }),
    occasion,
    groups,
    await sourcesOf(bureau, places),
  );
  const headers = kind === "new" && group ? addressedTo(bureau, group) : start.headers;
  return {
    kind,
    form: kind === "resend" ? kind : kind === "forward" && forwardAs === "digest" ? forwardAs : "letter",
    folder,
    headers: patchHeaders(headers, request.headers ?? {}),
    body: request.body ?? start.body,
    files: start.files,
    articles: places.map(({ group: { fullName }, row: { id, number } }) => ({ id, group: fullName, number })),
    group: group?.fullName ?? null,
    server: group && bureau.newsServers.includes(group.server) ? group.server : null,
    identity,
    identityChosen: request.identity !== undefined,
    conditions: [],
    styling: { ...UNSTYLED, given: Object.keys(request.headers ?? {}).map((name) => name.toLowerCase()) },
    dispatch: null,
    sendAt: null,
    error: null,
    updatedAt: servers.now(),
  };
}

function placeOf({ parts: { store } }: Bureau, article: { group: string; number: number }): Place {
  const named = requireGroup(store, article.group);
  const shown = requireArticle(store, named, article.number);
  const [row = shown] = realArticles(store, shown);
  return { group: groupById(store, row.groupId) ?? named, row };
}

async function sourcesOf(bureau: Bureau, places: Place[]): Promise<RawSource[]> {
  const sources: RawSource[] = [];
  let bytes = 0;
  for (const { group, row } of places) {
    const raw = await rawMessage(bureau.parts, row);
    if ((bytes += raw.length) > limits.messageBytes)
      throw new Refusal(
        "too large",
        `Together these articles are over the limit of ${printBytes(limits.messageBytes)}.`,
      );
    sources.push({ raw, number: row.number, toAddress: parameter(bureau, group, "to-address") });
  }
  return sources;
}

function addressedTo(bureau: Bureau, group: GroupRow): Headers {
  const to = parameter(bureau, group, "to-address") || parameter(bureau, group, "to-list");
  return withoutEmpty({ to, newsgroups: to === "" && bureau.newsServers.includes(group.server) ? group.name : "" });
}

function parameter({ parts: { store } }: Bureau, group: GroupRow, name: string): string {
  const value = groupParameters(store, group)[name];
  return typeof value === "string" ? oneLine(value) : "";
}
