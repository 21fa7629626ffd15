import { TOO_LARGE } from "../../../backends/local/file-error.ts";
import { Login } from "../../../backends/login.ts";
import type { PopOptions } from "../../../backends/pop/options.ts";
import { PopSession, type Listed } from "../../../backends/pop/session.ts";
import { SourceError } from "../../../backends/source-error.ts";
import { limits } from "../../../formats/limits.ts";
import { lastingDigest } from "../../../formats/same-message.ts";
import { forgetMailLeft, mailLeftAt, recordMailLeft } from "../../store/incoming.ts";
import { inLoads } from "../loads.ts";
import { numberRepeats, type Fetch, type Letter, type Round } from "./round.ts";

/** What ~/.authinfo may call the port. */
export const POP_SERVICES = ["pop", "pop3", "pop3s"];
const NO_UIDL =
  'The server has no UIDL, so mail that is left there would be fetched again and again. Take "leave" away.';

/** `leave` is how long a fetched message stays on the server. */
export function pop({ options, leave }: { options: PopOptions; leave: number }, now: () => number): Fetch {
  const login = new Login(options, POP_SERVICES, now);
  return (round) => PopSession.visit(options, login, round.signal, (session) => emptyMaildrop(round, session, leave));
}

async function emptyMaildrop(round: Round, session: PopSession, leave: number): Promise<void> {
  const { store, key, now } = round;
  const distinct = numberRepeats();
  const listed = (await session.list()).map((each) => ({ ...each, uid: each.uid && distinct(each.uid) }));
  if (leave > 0 && listed.some(({ uid }) => uid === undefined))
    throw new SourceError("refused", NO_UIDL, { permanent: true });
  const fetchedAt = mailLeftAt(store, key);
  const deleted = new Set<string | undefined>();
  const remove = async (message: Listed): Promise<void> => {
    await session.delete(message);
    deleted.add(message.uid);
  };

  const fresh = listed.filter(({ uid }) => uid === undefined || !fetchedAt.has(uid));
  for (const { number } of fresh.filter(({ bytes }) => bytes > limits.messageBytes))
    round.complain(`Message ${number} stays on the server: ${TOO_LARGE}`);
  let isSettled = true;
  for (const load of inLoads(fresh.filter(({ bytes }) => bytes <= limits.messageBytes))) {
    const letters: (Letter & { message: Listed })[] = [];
    for (const message of load) {
      const raw = await session.retrieve(message);
      if (typeof raw === "string") round.complain(`The server withholds message ${message.number} with ${raw}.`);
      else letters.push({ id: message.uid ?? distinct(lastingDigest(raw)), raw, marks: [], message });
    }
    isSettled &&= letters.length === load.length;
    await round.deliver(letters);
    if (leave > 0) store.write(() => letters.forEach(({ id }) => recordMailLeft(store, key, id, now())));
    else for (const { message } of letters) await remove(message);
  }
  for (const message of listed)
    if ((fetchedAt.get(message.uid ?? "") ?? Infinity) + leave <= now()) await remove(message);
  await session.commit();

  const staying = new Set(listed.map(({ uid }) => uid).filter((uid) => !deleted.has(uid)));
  store.write(() => {
    // A server in trouble may list nothing for a while, and all that it holds would then be fetched again.
    if (listed.length > 0) for (const uid of fetchedAt.keys()) if (!staying.has(uid)) forgetMailLeft(store, key, uid);
    if (isSettled) round.settle();
  });
}
