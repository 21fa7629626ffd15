import type { ListResponse } from "imapflow";
import { excerpt } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import type { GroupInfo, Role } from "../backend.ts";
import { SourceError } from "../source-error.ts";
import { unlessGone } from "./failures.ts";
import type { Session } from "./session.ts";

/** RFC 6154. Where a server does not say, imapflow goes by the folder's name. */
const ROLES: Record<string, Role> = {
  "\\Inbox": "inbox",
  "\\Sent": "sent",
  "\\Drafts": "drafts",
  "\\Archive": "archive",
  "\\Junk": "junk",
  "\\Trash": "trash",
  "\\All": "all",
  "\\Flagged": "flagged",
};
/** On Gmail, every message is in just one of these. All other folders are labels. */
const GMAIL_STORES = ["\\All", "\\Junk", "\\Trash"];

export async function listFolders(session: Session, wanted: (name: string) => boolean): Promise<GroupInfo[]> {
  const folders = (await allFolders(session)).filter(holdsMessages);
  return folders.map(({ path, specialUse = "" }) => ({ name: path, role: ROLES[specialUse], subscribe: wanted(path) }));
}

/** Whether the open folder is one of Gmail's labels, which a message can leave and still be kept. */
export function inLabel({ isGmail, client: { mailbox } }: Session): boolean {
  return isGmail && mailbox !== false && !GMAIL_STORES.includes(mailbox.specialUse ?? "");
}

export async function createFolder(session: Session, name: string): Promise<void> {
  checkName(session, name);
  if (await exists(session, name)) return;
  await session.run(`create "${name}"`, (client) => client.mailboxCreate(name));
}

export async function renameFolder(session: Session, name: string, target: string): Promise<void> {
  checkName(session, target);
  await session.run(`rename "${name}" to "${target}"`, async (client) => {
    await client.mailboxRename(name, target);
    // Other clients may show only what is subscribed, and RENAME leaves that as it was.
    await client.mailboxUnsubscribe(name);
    await client.mailboxSubscribe(target);
    return true;
  });
}

export async function deleteFolder(session: Session, name: string): Promise<void> {
  const deleting = session.run(`delete "${name}"`, async (client) => {
    await client.mailboxDelete(name);
    await client.mailboxUnsubscribe(name);
    return true;
  });
  await deleting.catch(unlessGone);
}

const allFolders = (session: Session): Promise<ListResponse[]> =>
  session.run("list the folders", (client) => client.list());

const holdsMessages = ({ flags }: ListResponse): boolean =>
  ![...flags].some((flag) => /^\\(noselect|nonexistent)$/i.test(flag));

async function exists(session: Session, name: string): Promise<boolean> {
  return (await allFolders(session)).some((folder) => folder.path === name && holdsMessages(folder));
}

function checkName({ client }: Session, name: string): void {
  const { prefix = "", delimiter } = client.namespace ?? {};
  const refusal = (why: string): SourceError =>
    new SourceError("refused", `${excerpt(name)} cannot be a folder: ${why}.`);
  const levels = [...name.split("/"), ...(delimiter ? name.split(delimiter) : [])];
  if (levels.some((level) => /^\.{0,2}$/.test(level))) throw refusal('each level needs a name, other than "." or ".."');
  if (/[\p{Cc}\p{Cs}*%]/u.test(name)) throw refusal('leave out control characters, "*" and "%"');
  if (name.length > limits.nameChars) throw refusal(`keep it to ${limits.nameChars} characters`);
  if (name !== "INBOX" && !name.startsWith(prefix)) throw refusal(`on this server, start it with "${prefix}"`);
}
