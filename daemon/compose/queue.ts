import type { Logger } from "pino";
import { SourceError } from "../../backends/source-error.ts";
import { messageOf } from "../../formats/errors.ts";
import type { Clock } from "../clock.ts";
import { draftById, earliestTry, outgoingIds, saveDraft, type Draft } from "../store/drafts.ts";
import type { Trouble } from "../sync/report.ts";
import { advance, wentOneWay, type Round } from "./advance.ts";
import type { Bureau } from "./bureau.ts";
import { withDraft } from "./edit.ts";
import { seal } from "./seal.ts";

/** Timers stand still while a machine sleeps, so none is trusted for longer. */
const LONGEST_WAIT = 60_000;

/** Sends messages, now or when their time comes and their server can be reached. */
export class Queue {
  readonly #bureau: Bureau;
  readonly #clock: Clock;
  readonly #log: Logger;
  readonly #closing = new AbortController();
  #pass: Promise<unknown> = Promise.resolve();
  #passes = 0;
  #callOff = (): void => {};

  constructor(bureau: Bureau, clock: Clock, log: Logger) {
    this.#bureau = bureau;
    this.#clock = clock;
    this.#log = log;
  }

  get idle(): boolean {
    return this.#passes === 0 && this.#bureau.idle;
  }

  /** Throws if the server refuses the message, which is then a draft again. */
  send(id: number, at?: number): Promise<Draft> {
    return withDraft(this.#bureau, id, ["draft", "refused", "queued"], async (draft) => {
      const { store } = this.#bureau.parts;
      const now = this.#clock.now();
      const sendAt = at !== undefined && at > now ? at : null;
      // Its file is about to be replaced, and would no longer match the row after a crash.
      if (draft.state === "queued") saveDraft(store, { ...draft, state: "draft", nextTry: null });
      const sealed = await seal(this.#bureau, draft, sendAt ?? now);
      const queued = saveDraft(store, { ...sealed, state: "queued", sendAt, nextTry: sendAt ?? now, error: null });
      if (sendAt === null) return this.#sendNow(queued);
      this.#plan();
      return queued;
    });
  }

  /** Makes a waiting message a draft again. */
  cancel(id: number): Promise<Draft> {
    return withDraft(this.#bureau, id, ["queued", "held", "refused"], (draft) =>
      saveDraft(this.#bureau.parts.store, { ...draft, state: "draft", sendAt: null, nextTry: null, error: null }),
    );
  }

  /** The user's word on a held message. Sent again, it has the same Message-ID. */
  decide(id: number, decision: "arrived" | "resend"): Promise<Draft> {
    return withDraft(this.#bureau, id, ["held"], ({ dispatch: old, ...draft }) => {
      const dispatch = old && { ...old, ...(decision === "arrived" ? wentOneWay(old) : { inDoubt: false }) };
      return this.#sendNow(saveDraft(this.#bureau.parts.store, { ...draft, state: "queued", dispatch }));
    });
  }

  /** Tries all that is not delayed, without waiting out the pause after a failure. Gives what went wrong. */
  flush(): Promise<Trouble[]> {
    return this.#run(({ sendAt }) => (sendAt ?? 0) <= this.#clock.now());
  }

  async close(): Promise<void> {
    this.#closing.abort(new SourceError("offline", "tidings was stopped."));
    this.#callOff();
    await this.#pass;
    await this.#bureau.settled();
  }

  async #sendNow(queued: Draft): Promise<Draft> {
    const draft = await this.#advance(queued).finally(() => this.#plan());
    if (draft.state === "refused") throw new SourceError("refused", `${draft.error} The draft is kept.`);
    return draft;
  }

  async #advance(queued: Draft, outages: Round["outages"] = new Map()): Promise<Draft> {
    const { signal } = this.#closing;
    const draft = await advance(this.#bureau, queued, { signal, outages });
    // A news server can be asked at once what became of a post that was cut off.
    const canAsk = draft.state === "held" && draft.dispatch?.left[0] === "news" && !queued.dispatch?.inDoubt;
    return canAsk && !signal.aborted ? advance(this.#bureau, draft, { signal, outages: new Map() }) : draft;
  }

  #run(isDue: (draft: Draft) => boolean): Promise<Trouble[]> {
    this.#passes++;
    let shortestWait: number | undefined;
    const pass = this.#pass
      .then(() => this.#tryEach(isDue))
      .catch((error: unknown) => {
        this.#log.error(`The queue failed: ${messageOf(error)}`);
        // The next try could not be put off, as on a full disk, so it is due still.
        shortestWait = LONGEST_WAIT;
        return [{ server: "queue", group: null, message: messageOf(error) }];
      })
      .finally(() => {
        this.#passes--;
        this.#plan(shortestWait);
      });
    this.#pass = pass;
    return pass;
  }

  async #tryEach(isDue: (draft: Draft) => boolean): Promise<Trouble[]> {
    const { store } = this.#bureau.parts;
    const troubles: Trouble[] = [];
    const outages: Round["outages"] = new Map();
    for (const id of outgoingIds(store)) {
      await store.turn();
      if (this.#closing.signal.aborted) break;
      await this.#bureau.inTurn(id, async () => {
        const draft = draftById(store, id);
        if (!draft || draft.state === "draft" || draft.state === "refused" || !isDue(draft)) return;
        const { error } = await this.#advance(draft, outages);
        if (error === null) return;
        if (error !== draft.error) this.#log.warn({ draft: id }, error);
        troubles.push({ server: "queue", group: null, message: `Draft ${id}: ${error}` });
      });
    }
    return troubles;
  }

  #plan(shortestWait = 100): void {
    this.#callOff();
    const time = this.#closing.signal.aborted ? null : earliestTry(this.#bureau.parts.store);
    if (time === null) return;
    const wait = Math.min(Math.max(time - this.#clock.now(), shortestWait), LONGEST_WAIT);
    this.#callOff = this.#clock.after(
      wait,
      () => void this.#run(({ nextTry }) => (nextTry ?? Infinity) <= this.#clock.now()),
    );
  }
}
