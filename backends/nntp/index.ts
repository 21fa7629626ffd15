import type { BackendType } from "../backend.ts";
import { fetchArticle, fetchArticles, findArticle } from "./articles.ts";
import { changes, older } from "./changes.ts";
import { groupLister } from "./group-list.ts";
import type { Group } from "./group.ts";
import { nntpOptions, type NntpOptions } from "./options.ts";
import { Pool, type Lane } from "./pool.ts";
import { post, wasPosted } from "./post.ts";

/** A news server (RFC 3977, 4642 and 4643). */
const nntp: BackendType<NntpOptions> = {
  remote: true,
  posts: true,
  options: nntpOptions,
  open(options, context) {
    const now = (): number => context.now();
    const pool = new Pool(options, now);
    const listGroups = groupLister(options.subscribe, now);
    const group = (name: string, lane: Lane, signal: AbortSignal): Group => ({
      name,
      read: (work) => pool.read(lane, signal, work),
    });
    return {
      groups: (signal) => pool.read("background", signal, listGroups),
      changes: (name, cursor, signal) =>
        changes(group(name, "background", signal), cursor, options.firstFetch, context),
      older: (name, cursor, count, signal) => older(group(name, "background", signal), cursor, count, context),
      article: (name, article, signal) => fetchArticle(group(name, "urgent", signal), article, context),
      articles: (name, articles, signal) => fetchArticles(group(name, "background", signal), articles, context),
      find: (name, messageId, signal) => findArticle(group(name, "urgent", signal), messageId, context),
      post: (message, committing, signal) =>
        pool.read("urgent", signal, (session) => post(session, message, committing)),
      wasPosted: (messageId, groups, signal) =>
        pool.read("urgent", signal, (session) => wasPosted(session, messageId, groups)),
      close: async () => pool.close(),
    };
  },
};

export default nntp;
