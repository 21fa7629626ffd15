import type { Logger } from "pino";
import { SourceError } from "../../backends/source-error.ts";
import type { NntpTls } from "../../config/tls.ts";
import type { Parts } from "../../daemon/parts.ts";
import { messageOf } from "../../formats/errors.ts";
import { limits } from "../../formats/limits.ts";
import { flat, Rejection, textBlock, type Answer } from "./answer.ts";
import { articleCommands } from "./articles.ts";
import { groupCommands, LIST_KEYWORDS } from "./groups.ts";
import { OVERLONG, type LineSocket } from "./line-socket.ts";
import { overviewCommands } from "./overviews.ts";
import type { Command, Place } from "./place.ts";

interface Session extends Place {
  readonly socket: LineSocket;
  readonly tls: NntpTls | undefined;
  hasUser?: boolean;
  password?: string;
}

interface SessionCommand extends Pick<Command, "usage"> {
  run(session: Session, words: string[]): Answer | Promise<Answer>;
}

const GOODBYE = "205 Goodbye";
const BEGIN_TLS = "382 Begin TLS";
const READY = "201 tidings is ready, for reading only";

const isLoggedIn = ({ parts, password }: Session): boolean =>
  password !== undefined && parts.gate.rightsOf(password) !== undefined;
const needsTls = ({ tls, socket }: Session): boolean => tls !== undefined && !socket.encrypted;

/** These need no login. */
const openCommands: Record<string, SessionCommand> = {
  AUTHINFO: { usage: "USER|PASS TEXT...", run: logIn },
  CAPABILITIES: { usage: "[KEYWORD]", run: (session) => ["101 Capabilities follow", textBlock(capabilities(session))] },
  DATE: {
    usage: "",
    run: ({ parts }) => `111 ${new Date(parts.servers.now()).toISOString().replace(/\D/g, "").slice(0, 14)}`,
  },
  HELP: {
    usage: "",
    run: () => ["100 Commands follow", textBlock(Object.entries(commands).map(([name, each]) => synopsis(name, each)))],
  },
  MODE: { usage: "READER", run: (_, [mode = ""]) => (/^reader$/i.test(mode) ? READY : "501 Use MODE READER") },
  POST: { usage: "", run: () => "440 This server is for reading only" },
  QUIT: { usage: "", run: () => GOODBYE },
  STARTTLS: {
    usage: "",
    run: (session) =>
      !session.tls ? "580 nntpTls is not configured" : needsTls(session) ? BEGIN_TLS : "502 TLS is on",
  },
};

const commands: Record<string, SessionCommand> = {
  ...openCommands,
  ...groupCommands,
  ...articleCommands,
  ...overviewCommands,
};

/** Answers one client's commands, one after the other, until it leaves or is dropped. */
export async function converse(socket: LineSocket, parts: Parts, tls: NntpTls | undefined, log: Logger): Promise<void> {
  const session: Session = { socket, parts, tls };
  if (tls && !tls.starttls) socket.startTls(tls.context);
  await send(socket, READY);
  for (;;) {
    const line = await socket.readLine(session.password ? limits.nntpSilenceSeconds : limits.nntpLoginSeconds);
    // However many commands a client sends ahead, others get their turn.
    await parts.store.turn();
    if (line === null || socket.closed) break;
    const answer = await execute(session, line).catch((error: unknown) => statusOfFailure(error, log));
    await send(socket, answer);
    parts.store.patience.noteClient();
    if (answer === GOODBYE) break;
    if (answer === BEGIN_TLS && tls) socket.startTls(tls.context);
  }
  await socket.end();
}

async function execute(session: Session, line: string | typeof OVERLONG): Promise<Answer> {
  if (line === OVERLONG) return `501 A command has at most ${limits.nntpCommandBytes} bytes`;
  const name = line.split(/[ \t]/, 1).join("").toUpperCase();
  const command = commands[name];
  if (!command) return "500 Unknown command; HELP lists them";
  if (!(name in openCommands) && !isLoggedIn(session)) return "480 Log in with any name, and the token as the password";
  // A password is one argument, whatever spaces it holds.
  const words = (name === "AUTHINFO" ? /^\S+\s+(\S+)\s+(.+)/.exec(line) : line.split(/[ \t]+/))?.slice(1) ?? [];
  return fitsUsage(words, command.usage) ? command.run(session, words) : `501 Use ${synopsis(name, command)}`;
}

function synopsis(name: string, { usage }: SessionCommand): string {
  return `${name} ${usage}`.trimEnd();
}

function fitsUsage({ length }: string[], usage: string): boolean {
  const count = (text: string): number => text.match(/\S+/g)?.length ?? 0;
  return length >= count(usage.replace(/\[.*/, "")) && (usage.endsWith("...") || length <= count(usage));
}

function statusOfFailure(error: unknown, log: Logger): string {
  if (error instanceof Rejection) return error.message;
  if (!(error instanceof SourceError)) log.error({ stack: error instanceof Error && error.stack }, messageOf(error));
  return `403 ${messageOf(error)}`;
}

async function send(socket: LineSocket, answer: Answer): Promise<void> {
  const [status, block] = typeof answer === "string" ? [answer] : answer;
  // A status line has at most 512 bytes, and a cut character grows to three.
  await socket.write(`${Buffer.from(flat(status)).toString("utf8", 0, 508)}\r\n`);
  if (!block) return;
  for await (const piece of block) {
    await socket.write(piece);
    if (socket.closed) return;
  }
  await socket.write(".\r\n");
}

/** RFC 4643, section 2.3. */
async function logIn(session: Session, [kind = "", text = ""]: string[]): Promise<Answer> {
  if (!/^(user|pass)$/i.test(kind)) return "501 Use AUTHINFO USER and AUTHINFO PASS";
  if (isLoggedIn(session)) return "502 You are logged in already";
  if (needsTls(session)) return "483 Use STARTTLS first";
  const { hasUser } = session;
  session.hasUser = /^user$/i.test(kind);
  if (session.hasUser) return "381 Send the token as the password";
  if (!hasUser) return "482 Send AUTHINFO USER first";
  if (!(await session.parts.gate.admit(text))) return "481 The token is wrong";
  session.password = text;
  return "281 Welcome";
}

function capabilities(session: Session): string[] {
  const login = needsTls(session) ? ["STARTTLS", "AUTHINFO"] : isLoggedIn(session) ? [] : ["AUTHINFO USER"];
  const reading = ["READER", "OVER MSGID", "HDR", "NEWNEWS", "XPAT", `LIST ${LIST_KEYWORDS.join(" ")}`];
  return ["VERSION 2", "IMPLEMENTATION tidings", ...reading, ...login];
}
