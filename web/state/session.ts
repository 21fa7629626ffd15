import { computed, signal } from "@preact/signals";
import { ApiError, Client } from "../../client/client.ts";
import { messageOf } from "../../formats/errors.ts";

const STORED = "tidings.token";
/** The page's own folder, so that it also works under a proxy's path. */
const url = new URL(".", location.href).href;

export const token = signal(localStorage.getItem(STORED));
export const signInProblem = signal("");
const client = computed(() => new Client({ url, token: token.value ?? "" }));

export const daemon = (): Client => client.peek();

/** Trades a ticket in the address for the token, and takes it out of the address and the history. */
export async function startSession(): Promise<void> {
  addEventListener("storage", () => (token.value = localStorage.getItem(STORED)));
  addEventListener("hashchange", () => void redeemTicket());
  await redeemTicket();
}

async function redeemTicket(): Promise<void> {
  const ticket = new URLSearchParams(location.hash.slice(1)).get("ticket");
  if (ticket === null) return;
  history.replaceState(null, "", location.pathname);
  await daemon()
    .tokens.redeem(ticket)
    .then((granted) => signIn(granted.token), refused);
}

export async function signIn(given: string): Promise<void> {
  try {
    await new Client({ url, token: given }).status({ groups: false });
    localStorage.setItem(STORED, given);
    [token.value, signInProblem.value] = [given, ""];
  } catch (error) {
    refused(error);
  }
}

export function signOut(): void {
  localStorage.removeItem(STORED);
  token.value = null;
}

function refused(error: unknown): void {
  signInProblem.value = explain(error);
}

/** An error in words for the reader. A token that no longer works ends the session. */
export function explain(error: unknown): string {
  if (error instanceof ApiError && error.status === 401 && error.message.includes("token")) signOut();
  if (error instanceof TypeError) return "tidings cannot be reached. Is the daemon running?";
  return messageOf(error).replace(/^Bad (?:query|body): (?:[\w.]+: )?/, "");
}
