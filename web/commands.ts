import type { NewDraft } from "../client/drafts.ts";
import {
  catchUp,
  leave,
  onArticle,
  readAndGoOn,
  toggleThread,
  startSearch,
  step,
  stepGroup,
  sync,
  toggle,
  turnPage,
  undo,
} from "./actions.ts";
import { dialog, openDialog } from "./state/dialog.ts";
import { answer, write } from "./state/draft.ts";
import { attempt } from "./state/notice.ts";
import { go } from "./state/place.ts";
import { token } from "./state/session.ts";

export interface Command {
  key: string;
  title: string;
  run: () => unknown;
}

const command = (key: string, title: string, run: () => unknown): Command => ({ key, title, run });

const answering = (how: NewDraft): Command["run"] => onArticle((open) => answer(open, how));

/** Everything that has a key, by the sections of the help sheet. The keys are Gnus's where it has a single one. */
export const SECTIONS = {
  Moving: {
    next: command("n", "Next unread article", () => step(1, "unread")),
    previous: command("p", "Previous unread article", () => step(-1, "unread")),
    down: command("N", "Next article", () => step(1, "any")),
    up: command("P", "Previous article", () => step(-1, "any")),
    page: command(" ", "Read on", () => turnPage(1)),
    pageBack: command("Backspace", "Scroll back", () => turnPage(-1)),
    nextGroup: command("]", "Next group with unread articles", () => stepGroup(1)),
    previousGroup: command("[", "Previous group with unread articles", () => stepGroup(-1)),
    leave: command("q", "Close the article or the group", leave),
    best: command("b", "Best unread of all groups", () => go({ best: "" })),
    search: command("/", "Search", startSearch),
  },
  Marking: {
    done: command("d", "Mark as read and go on", readAndGoOn(false)),
    unread: command("u", "Mark as unread or read", toggle("read")),
    tick: command("!", "Tick: keep it in the list", toggle("tick")),
    dormant: command("?", "Dormant: keep it, out of sight", toggle("dormant")),
    expire: command("E", "Let it expire", toggle("expire")),
    kill: command("k", "Mark the thread as read", readAndGoOn(true)),
    catchUp: command("c", "Mark the whole group as read", catchUp),
    undo: command("z", "Undo the last change of marks", undo),
  },
  Scoring: {
    why: command("V", "Why this score?", onArticle(openDialog("why"))),
    raise: command("I", "Raise articles like this", onArticle(openDialog("raise"))),
    lower: command("L", "Lower articles like this", onArticle(openDialog("lower"))),
    mute: command("M", "Mute or unmute the thread", toggleThread("muted")),
    watch: command("W", "Watch the thread, or stop", toggleThread("watched")),
    rules: command("e", "Edit the rules", openDialog("rules")),
  },
  Writing: {
    reply: command("r", "Reply", answering({ kind: "reply" })),
    replyQuoting: command("R", "Reply, quoting", answering({ kind: "reply", quote: true })),
    followUp: command("f", "Follow up, or reply to all", answering({ kind: "followup" })),
    followUpQuoting: command("F", "Follow up or reply to all, quoting", answering({ kind: "followup", quote: true })),
    forward: command(">", "Forward", answering({ kind: "forward" })),
    attach: command("A", "Forward as an attachment", answering({ kind: "forward", forwardAs: "attachment" })),
    resend: command("S", "Resend", answering({ kind: "resend" })),
    retry: command("Y", "Retry a bounce", answering({ kind: "retry" })),
    cancel: command("C", "Cancel your own post", answering({ kind: "cancel" })),
    supersede: command("X", "Supersede your own post", answering({ kind: "supersede" })),
    write: command("m", "Write a new message", write),
    drafts: command("D", "Drafts and the queue", openDialog("drafts")),
  },
  Groups: {
    sync: command("g", "Get what is new", sync),
    add: command("+", "Add a feed", openDialog("add")),
    browse: command("B", "Browse a server's groups", openDialog("browse")),
    arrange: command("T", "Arrange topics and levels", openDialog("arrange")),
    help: command("h", "These keys", openDialog("help")),
  },
};

export const commands = {
  ...SECTIONS.Moving,
  ...SECTIONS.Marking,
  ...SECTIONS.Scoring,
  ...SECTIONS.Writing,
  ...SECTIONS.Groups,
};

export const keyName = (key: string): string => (key === " " ? "Space" : key);

export function pressKey(event: KeyboardEvent): void {
  const target = event.target as Element;
  // AltGr, which some layouts need for brackets, shows as Ctrl and Alt together.
  const isShortcut = event.metaKey || event.ctrlKey !== event.altKey;
  const isTaken =
    target.closest("input, textarea") ||
    (event.key === " " && target.closest("button:focus-visible, summary:focus-visible, select"));
  const found = Object.values(commands).find(({ key }) => key === event.key);
  if (!found || isShortcut || isTaken || dialog.peek() || token.peek() === null) return;
  event.preventDefault();
  attempt(found.run);
}
