import { decodeHeaderBytes } from "../../formats/head.ts";
import { compileWildmat } from "../../formats/wildmat.ts";
import type { GroupInfo } from "../backend.ts";
import { PIPELINE } from "./group.ts";
import type { Session } from "./session.ts";
import { eachLine, isUnsupported, type Reply } from "./wire.ts";

type Groups = Map<string, GroupInfo>;

const DAY = 86_400_000;
/** A list up to this long costs little, and is read whole every time. */
const SHORT_LIST = 2000;

/** Gives a function that lists a server's groups. A long list is read once a day, and NEWGROUPS adds to it. */
export function groupLister(
  subscribe: readonly string[],
  now: () => number,
): (session: Session) => Promise<GroupInfo[]> {
  const isSubscribed = compileWildmat(subscribe);
  let groups: Groups = new Map();
  let listedAt = 0;

  async function parseActive(reply: Reply): Promise<Groups> {
    const listed: Groups = new Map();
    await eachLine(reply, (line) => {
      const [name = "", high, low] = decodeHeaderBytes(line).split(/[ \t]+/);
      const estimate = Math.max(Number(high) - Math.max(Number(low), 1) + 1, 0);
      if (name !== "" && !Number.isNaN(estimate)) listed.set(name, { name, estimate, subscribe: isSubscribed(name) });
    });
    return listed;
  }

  async function listAll(session: Session): Promise<void> {
    const start = now();
    let reply = await session.ask("LIST ACTIVE");
    if (isUnsupported(reply)) reply = await session.ask("LIST");
    if (reply.code !== 215) throw session.refusal("the list of groups", reply);
    const listed = await parseActive(reply);
    await describe(listed, await session.ask("LIST NEWSGROUPS"));
    [groups, listedAt] = [listed, start];
  }

  /** False when the whole list must be read after all. */
  async function addNew(session: Session): Promise<boolean> {
    // Two days early, so that neither clock nor time zone has to be right.
    const since = new Date(listedAt - 2 * DAY).toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", " ");
    const reply = await session.ask(`NEWGROUPS ${since} GMT`);
    if (reply.code !== 231) return false;
    const added: Groups = new Map([...(await parseActive(reply))].filter(([name]) => !groups.has(name)));
    if (added.size > PIPELINE) return false;
    const commands = [...added.keys()].map((name) => `LIST NEWSGROUPS ${name.replace(/[\0- ]/g, "?")}`);
    for (const descriptions of await session.askAll(commands)) await describe(added, descriptions);
    for (const [name, group] of added) groups.set(name, group);
    return true;
  }

  return async (session) => {
    const worthKeeping = groups.size > SHORT_LIST && Math.abs(now() - listedAt) < DAY;
    if (!worthKeeping || !(await addNew(session))) await listAll(session);
    return [...groups.values()];
  };
}

/** A server without descriptions refuses the command, and so gives no lines. */
function describe(groups: Groups, reply: Reply): Promise<void> {
  return eachLine(reply, (line) => {
    const [, name = "", text = ""] = /^([^ \t]+)[ \t]+(.*)/s.exec(line) ?? [];
    const group = groups.get(decodeHeaderBytes(name));
    const description = decodeHeaderBytes(text).trim();
    if (group && !/^(\?*|No description\.?)$/.test(description)) group.description = description;
  });
}
