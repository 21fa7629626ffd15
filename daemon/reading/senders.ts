import type { Logger } from "pino";
import type { Mailbox } from "../../formats/address.ts";
import { messageOf } from "../../formats/errors.ts";
import type { SenderTest } from "../../config/summary.ts";
import { Chore } from "../chore.ts";
import { authorsAfter, updateArticle } from "../store/articles.ts";
import { Ledger } from "../store/ledger.ts";
import { readNote, writeNote } from "../store/servers.ts";
import { SLICE } from "../store/slices.ts";
import type { Store } from "../store/store.ts";

const NOTE = ["#reading", "senders"] as const;

/** Keeps each article's `uninteresting` true to the configuration, since the sort by correspondent reads it. */
export class Senders {
  readonly #store: Store;
  readonly #chore: Chore;
  #test: SenderTest;
  #closed = false;

  constructor(test: SenderTest, store: Store, log: Logger) {
    this.#store = store;
    this.#chore = new Chore(
      () => this.#retest(),
      (error) => log.error(messageOf(error)),
    );
    this.#test = test;
    this.#chore.wake();
  }

  get idle(): boolean {
    return this.#chore.idle;
  }

  readonly isUninteresting = (author: Mailbox): boolean => this.#test.passes(author);

  configure(test: SenderTest): void {
    this.#test = test;
    this.#chore.wake();
  }

  close(): void {
    this.#closed = true;
  }

  async #retest(): Promise<void> {
    const [store, { meaning }] = [this.#store, this.#test];
    if (this.#closed || readNote(store, ...NOTE) === meaning) return;
    writeNote(store, ...NOTE, undefined);
    for (let after: number | undefined = 0; after !== undefined;) {
      const rows = authorsAfter(store, after, SLICE);
      const wrong = rows.filter((row) => Number(row.toKey !== "" && this.isUninteresting(row)) !== row.uninteresting);
      Ledger.write(store, (ledger) => {
        for (const { id, thread, uninteresting } of wrong) {
          updateArticle(store, id, { uninteresting: 1 - uninteresting });
          ledger.touchThread(thread);
        }
      });
      after = rows[SLICE - 1]?.id;
      await store.turn();
      if (this.#closed || this.#test.meaning !== meaning) return;
    }
    writeNote(store, ...NOTE, meaning);
  }
}
