import { SourceError } from "../../backends/source-error.ts";
import { messageOf } from "../../formats/errors.ts";
import { Refusal } from "../refusal.ts";
import { saveDraft, type Dispatch, type Draft } from "../store/drafts.ts";
import { UNPLUGGED } from "../sync/server.ts";
import type { Bureau } from "./bureau.ts";
import { fileCopy, recordSent } from "./finish.ts";
import { handOver, hasArrived } from "./ways.ts";

const FIRST_PAUSE = 30_000;
const LONGEST_PAUSE = 1_800_000;
const IN_DOUBT = "Sending was cut off, and it is not known whether the server took the message.";

/** One go at the queue. A server that cannot be reached is waited for once, not for each message. */
export interface Round {
  signal: AbortSignal;
  outages: Map<string, SourceError>;
}

/** Takes a queued message as far as it can go now. Each step is on disk before the next, so a crash loses no knowledge. */
export async function advance(bureau: Bureau, draft: Draft, round: Round): Promise<Draft> {
  let after: Draft | null;
  try {
    after = draft.dispatch && (await step(bureau, draft, draft.dispatch, round));
  } catch (error) {
    return failed(bureau, bureau.draft(draft.id), error);
  }
  if (after) return after.state === "held" ? after : advance(bureau, after, round);
  await bureau.remove(draft);
  return { ...draft, error: null };
}

/** The draft after one more step, or null if all is done. */
async function step(bureau: Bureau, draft: Draft, dispatch: Dispatch, round: Round): Promise<Draft | null> {
  const { store, servers } = bureau.parts;
  const { signal, outages } = round;
  const save = (change: Partial<Draft>, progress: Partial<Dispatch> = {}): Draft =>
    saveDraft(store, { ...draft, ...change, dispatch: { ...dispatch, ...progress } });
  signal.throwIfAborted();
  if (draft.state === "sent") return dispatch.gcc.length > 0 ? fileCopy(bureau, draft, dispatch) : null;
  if (dispatch.left.length === 0) {
    await recordSent(bureau, draft, dispatch);
    return save({ state: "sent", error: null }, { failures: 0 });
  }
  if (dispatch.inDoubt) {
    const arrived = await hasArrived(bureau, draft, dispatch, signal);
    if (arrived === undefined) return save({ state: "held", nextTry: null, error: IN_DOUBT });
    return save({ state: "queued", nextTry: servers.now() }, arrived ? wentOneWay(dispatch) : { inDoubt: false });
  }
  const route = JSON.stringify([dispatch.left[0], draft.identity, draft.server]);
  const outage = servers.unplugged ? new SourceError("offline", UNPLUGGED) : outages.get(route);
  if (outage) throw outage;
  const note = (inDoubt: boolean): void => void save({ state: "sending" }, { inDoubt });
  note(false);
  await handOver(bureau, draft, dispatch, { signal, committing: () => note(true) }).catch((error: unknown) => {
    if (error instanceof SourceError && error.fault === "refused") note(false);
    if (error instanceof SourceError && error.fault === "offline") outages.set(route, error);
    throw error;
  });
  return save({ state: "sending" }, wentOneWay(dispatch));
}

export function wentOneWay({ left, done }: Dispatch): Partial<Dispatch> {
  return { left: left.slice(1), done: [...done, ...left.slice(0, 1)], inDoubt: false };
}

function failed({ parts: { store, servers } }: Bureau, draft: Draft, cause: unknown): Draft {
  if (!draft.dispatch) throw cause;
  const { inDoubt, done, failures, gcc } = draft.dispatch;
  const dispatch = { ...draft.dispatch, failures: failures + 1 };
  const nextTry = servers.now() + Math.min(FIRST_PAUSE * 2 ** failures, LONGEST_PAUSE);
  const save = (state: Draft["state"], error: string): Draft =>
    saveDraft(store, { ...draft, state, error, dispatch, nextTry: state === "refused" ? null : nextTry });
  const words = messageOf(cause);
  if (draft.state === "sent") return save("sent", `It was sent, but its copy is not yet in "${gcc[0]}". ${words}`);
  if (inDoubt) return save("held", `${IN_DOUBT} ${words}`);
  const partly = done.includes("news") ? "It was posted, but not mailed. " : "";
  return save(isFinal(cause) ? "refused" : "queued", partly + words);
}

/** Only the user can mend it. */
function isFinal(error: unknown): boolean {
  if (!(error instanceof SourceError)) return error instanceof Refusal;
  return error.fault === "broken" || (error.fault !== "offline" && error.permanent);
}
