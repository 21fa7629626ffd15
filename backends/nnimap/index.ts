import { compileWildmat } from "../../formats/wildmat.ts";
import type { BackendType } from "../backend.ts";
import { Account } from "./account.ts";
import { fetchArticle, fetchArticles } from "./articles.ts";
import { changes } from "./changes.ts";
import { listFolders } from "./folders.ts";
import { Lane } from "./lane.ts";
import { setMarks } from "./marks.ts";
import { imapOptions, type ImapOptions } from "./options.ts";
import { watchFolder } from "./watch.ts";
import { imapWriter } from "./writer.ts";

/** An IMAP account (RFC 3501 and 9051). Each folder is a group, and a message's UID is its number. */
const nnimap: BackendType<ImapOptions> = {
  remote: true,
  options: imapOptions,
  open(options, context) {
    const account = new Account(options, () => context.now());
    // What the user waits for is never queued behind a sync, nor a sync behind a download.
    const [syncs, downloads, urgent] = [new Lane(account), new Lane(account), new Lane(account)];
    const wanted = compileWildmat(options.subscribe);
    return {
      groups: (signal) => syncs.repeatable(signal, (session) => listFolders(session, wanted)),
      changes: (name, cursor, signal) => changes(syncs, name, cursor, signal),
      setMarks: (name, orders, signal) => syncs.repeatable(signal, (session) => setMarks(session, name, orders)),
      article: (name, article, signal) => urgent.repeatable(signal, (session) => fetchArticle(session, name, article)),
      articles: (name, articles, signal) => fetchArticles(downloads, name, articles, signal),
      watch(changed) {
        for (const name of options.watch) void watchFolder(account, name, () => changed(name));
      },
      writer: imapWriter(syncs, options, context),
      close: async () => account.close(),
    };
  },
};

export default nnimap;
