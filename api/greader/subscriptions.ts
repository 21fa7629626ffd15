import { SourceError } from "../../backends/source-error.ts";
import { addGroup } from "../../daemon/groups/define.ts";
import { changeGroup, removeGroup, type GroupPatch } from "../../daemon/groups/groups.ts";
import { exportOpml, importOpml } from "../../daemon/groups/opml.ts";
import { changeTopic, removeTopic, topicTree } from "../../daemon/groups/topics.ts";
import type { Parts } from "../../daemon/parts.ts";
import { isSubscribed } from "../../daemon/reading/subscribed.ts";
import { Refusal } from "../../daemon/refusal.ts";
import { arrivalTime } from "../../daemon/store/arrival-order.ts";
import { countHiddenUnread } from "../../daemon/store/articles.ts";
import { Level, type GroupRow } from "../../daemon/store/groups.ts";
import { topicByPath } from "../../daemon/store/topics.ts";
import { FormatError } from "../../formats/errors.ts";
import { feedUrl, groupName } from "../inputs.ts";
import { checked, Reply } from "../route.ts";
import { OK, required, type Call, type Endpoints } from "./call.ts";
import { allFeeds, findFeed, requireFeed, titleOf, urlOf } from "./feeds.ts";
import { feedId, labelId, labelOf, parseTopic, stateId } from "./ids.ts";

export const subscriptionEndpoints: Endpoints = {
  reading: {
    "subscription/list": async ({ parts }) =>
      new Reply(200, { subscriptions: (await allFeeds(parts.store)).map(subscriptionView) }),
    "subscription/export": async ({ parts }) =>
      new Reply(200, Buffer.from(await exportOpml(parts)), { "content-type": "text/x-opml; charset=utf-8" }),
    "tag/list": ({ parts }) =>
      new Reply(200, {
        tags: [{ id: stateId("starred") }, ...topicTree(parts.store).map(({ path }) => folderView(path))],
      }),
    "unread-count": unreadCounts,
  },
  changing: {
    "subscription/edit": editSubscriptions,
    "subscription/quickadd": quickAdd,
    async "subscription/import"({ parts, body }) {
      await importOpml(parts, body, {});
      return OK;
    },
    "rename-tag"({ parts, form }) {
      const [folder = ""] = namedFolders(form);
      changeTopic(parts.store, folder, { path: parseTopic(required(form, "dest")) });
      return OK;
    },
    "disable-tag"({ parts: { store }, form }) {
      // A folder that a client made is its own until a feed is put into it.
      for (const topic of namedFolders(form)) if (topicByPath(store, topic)) removeTopic(store, topic);
      return OK;
    },
  },
};

function folderView(topic: string): object {
  return { id: labelId(topic), label: topic, type: "folder" };
}

function subscriptionView(group: GroupRow): object {
  return {
    id: feedId(group.id),
    title: titleOf(group),
    categories: group.topic === null ? [] : [folderView(group.topic)],
    url: urlOf(group),
    htmlUrl: group.site ?? "",
    iconUrl: "",
  };
}

function namedFolders(form: URLSearchParams): string[] {
  return (form.has("s") ? form.getAll("s") : [labelId(required(form, "t"))]).map(parseTopic);
}

async function unreadCounts({ parts: { store } }: Call): Promise<Reply> {
  const all = stateId("reading-list");
  const sums = new Map([[all, { count: 0, newest: 0 }]]);
  for (const group of await allFeeds(store)) {
    const count = group.unread - countHiddenUnread(store, group.id);
    const newest = arrivalTime(store, group.id, "last") ?? 0;
    for (const id of [all, feedId(group.id), ...(group.topic === null ? [] : [labelId(group.topic)])]) {
      const sum = sums.get(id) ?? { count: 0, newest: 0 };
      sums.set(id, { count: sum.count + count, newest: Math.max(sum.newest, newest) });
    }
    await store.turn();
  }
  return new Reply(200, {
    max: sums.get(all)?.count,
    unreadcounts: Array.from(sums, ([id, { count, newest }]) => ({
      id,
      count,
      newestItemTimestampUsec: String(newest * 1000),
    })),
  });
}

async function editSubscriptions({ parts, form }: Call): Promise<Reply> {
  const action = required(form, "ac");
  required(form, "s");
  for (const [index, id] of form.getAll("s").entries()) {
    const [title, folder] = [form.getAll("t")[index], form.get("a")];
    const patch: GroupPatch = {
      topic: folder ? parseTopic(folder) : undefined,
      parameters: title ? { title: checked("title", groupName, title) } : undefined,
    };
    if (action === "subscribe") await subscribe(parts, id.replace(/^feed\//, ""), patch);
    else if (action === "unsubscribe") await unsubscribe(parts, await requireFeed(parts.store, id));
    else if (action === "edit") {
      const group = await requireFeed(parts.store, id);
      const leaves = form.getAll("r").some((label) => labelOf(label) === group.topic);
      changeGroup(parts, group, { ...patch, topic: patch.topic ?? (leaves ? null : undefined) });
    } else throw new Refusal("invalid", 'The field "ac" must be subscribe, unsubscribe or edit.');
  }
  return OK;
}

async function subscribe(parts: Parts, url: string, patch: GroupPatch = {}): Promise<GroupRow> {
  const known = await findFeed(parts.store, `feed/${url}`);
  const group = known ?? (await addGroup(parts, "url", checked("URL", feedUrl, url), {})).group;
  changeGroup(parts, group, { ...patch, level: isSubscribed(group) ? undefined : Level.default });
  return group;
}

/** Either way, articles and marks are kept. */
async function unsubscribe(parts: Parts, group: GroupRow): Promise<void> {
  if (group.definition === null) changeGroup(parts, group, { level: Level.unsubscribed });
  else await removeGroup(parts, group, false);
}

async function quickAdd({ parts, form }: Call): Promise<Reply> {
  const query = required(form, "quickadd").replace(/^feed\//, "");
  try {
    const group = await subscribe(parts, query);
    return new Reply(200, { numResults: 1, query, streamId: feedId(group.id), streamName: titleOf(group) });
  } catch (error) {
    if (!(error instanceof SourceError || error instanceof FormatError || error instanceof Refusal)) throw error;
    return new Reply(200, { numResults: 0, query, error: error.message });
  }
}
