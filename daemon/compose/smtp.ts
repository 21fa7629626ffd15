import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { Readable } from "node:stream";
import SMTPConnection, {
  type SMTPConnectionCustomAuthContext,
  type SMTPEnvelope,
} from "nodemailer/lib/smtp-connection";
import { Login, loginError, type Credentials } from "../../backends/login.ts";
import { addressOf, readAuthorities } from "../../backends/remote-options.ts";
import { withoutSecret } from "../../backends/secret.ts";
import { SourceError } from "../../backends/source-error.ts";
import type { SmtpOptions } from "../../config/identities.ts";
import { oneLine } from "../../formats/compose/letter.ts";
import type { Envelope } from "../../formats/compose/print-message.ts";

export interface Handover {
  /** The message, with LF line ends. */
  file: string;
  envelope: Envelope;
  eightBit: boolean;
  /** Called just before the step after which the message may have been taken. */
  committing: () => void;
  signal: AbortSignal;
}

type Failure = Error & {
  code?: string;
  response?: string;
  responseCode?: number;
  recipient?: string;
  rejectedErrors?: Failure[];
};
type Step = (start: (done: (error?: Failure | null) => void) => void) => Promise<void>;

/** What ~/.authinfo may give as the port. */
const SERVICES = ["smtp", "smtps", "submission", "submissions"];
/** RFC 5321, section 4.5.3.2.6: giving up sooner on a server that is checking the message would leave it in doubt. */
const TIMEOUTS_FOR_VERDICT = 20;
/** Under the name XOAUTH2, nodemailer would want to fetch the token itself, and fall back to PLAIN. */
const TOKEN_METHOD = "PRINTED-TOKEN";
const logins = new WeakMap<SmtpOptions, Login>();

/** Sends to all recipients or to none. */
export async function sendBySmtp(options: SmtpOptions, handover: Handover): Promise<void> {
  const { signal } = handover;
  const [ca, { size }] = [await readAuthorities(options), await stat(handover.file)];
  signal.throwIfAborted();
  const connection = connectionTo(options, ca);
  const ended = new AbortController();
  const lost = new Promise<never>((_, reject) => {
    connection.on("error", reject);
    signal.addEventListener("abort", () => reject(signal.reason), { signal: ended.signal });
  });
  const step: Step = (start) =>
    Promise.race([lost, new Promise<void>((resolve, reject) => start((error) => (error ? reject(error) : resolve())))]);
  try {
    await step((done) => connection.connect(done));
    const login = logins.get(options) ?? new Login(options, SERVICES, Date.now);
    logins.set(options, login);
    if (connection.allowsAuth) await login.use(signal, (credentials) => logIn(connection, step, options, credentials));
    const envelope = { ...handover.envelope, size, use8BitMime: handover.eightBit };
    const patient = (): void => {
      if (connection._socket) connection._socket.setTimeout(options.timeout * TIMEOUTS_FOR_VERDICT);
    };
    await step((done) => connection.send(envelope, Readable.from(content(handover, envelope, patient)), done));
    connection.quit();
  } catch (error) {
    throw error instanceof SourceError ? error : explain(options, error as Failure);
  } finally {
    ended.abort();
    connection.close();
  }
}

function connectionTo({ host, port, tls, timeout, tokenCommand }: SmtpOptions, ca: string | undefined): SMTPConnection {
  return new SMTPConnection({
    host,
    port,
    secure: tls === "implicit",
    requireTLS: tls === "starttls",
    ignoreTLS: tls === "none",
    tls: { ca, rejectUnauthorized: true },
    // The machine's own name would be passed on to every recipient.
    name: "[127.0.0.1]",
    allowInternalNetworkInterfaces: true,
    connectionTimeout: timeout,
    greetingTimeout: timeout,
    socketTimeout: timeout,
    socketCloseTimeout: 500,
    customAuth: tokenCommand ? { [TOKEN_METHOD]: sendToken } : undefined,
  });
}

async function sendToken(context: SMTPConnectionCustomAuthContext): Promise<void> {
  const { user, pass } = context.auth.credentials;
  const first = await context.sendCommand(
    `AUTH XOAUTH2 ${Buffer.from(`user=${user}\x01auth=Bearer ${pass}\x01\x01`).toString("base64")}`,
  );
  const { status } = first.status === 334 ? await context.sendCommand("") : first;
  if (status !== 235) throw new Error("The token was refused");
}

async function logIn(
  connection: SMTPConnection,
  step: Step,
  options: SmtpOptions,
  { user, password }: Credentials,
): Promise<void> {
  const where = addressOf(options);
  if (password === undefined)
    throw loginError(
      `${where} needs a password for ${user}. Set "password" or "passwordCommand", or add a line to ~/.authinfo.`,
    );
  const method = options.tokenCommand ? TOKEN_METHOD : undefined;
  await step((done) => connection.login({ user, pass: password, method }, done)).catch((error: Failure) => {
    error.message = withoutSecret(error.message, password);
    error.response &&= withoutSecret(error.response, password);
    if ((error.responseCode ?? 0) < 500) throw error;
    const words = quote(error.response);
    throw loginError(`${where} refused the login of ${user} with ${words}. Check the user and password.`);
  });
}

/** nodemailer reads this after DATA, even if it noted in the envelope that some recipients were refused. */
async function* content(
  { file, committing }: Handover,
  envelope: SMTPEnvelope & { rejectedErrors?: Failure[] },
  awaitVerdict: () => void,
): AsyncGenerator<Buffer> {
  const { rejectedErrors = [] } = envelope;
  if (rejectedErrors.length > 0) throw Object.assign(new Error("Recipients were refused"), { rejectedErrors });
  yield* createReadStream(file) as AsyncIterable<Buffer>;
  committing();
  awaitVerdict();
}

function explain(options: SmtpOptions, error: Failure): SourceError {
  const where = addressOf(options);
  const { code, message, response, rejectedErrors = [] } = error;
  const refused = (words: string, permanent: boolean): SourceError =>
    new SourceError("refused", `${where} ${words}`, { permanent });
  const isFinal = ({ responseCode = 0 }: Failure): boolean => responseCode >= 500;
  if (rejectedErrors.length > 0) {
    const each = rejectedErrors.slice(0, 10).map((one) => `${one.recipient} with ${quote(one.response)}`);
    return refused(`refused ${each.join(", and ")}. The mail went to nobody.`, rejectedErrors.some(isFinal));
  }
  if (code === "ETLS" && response)
    return refused(
      `refused STARTTLS with ${quote(response)}. Try "tls: implicit"; "tls: none" sends everything in the clear.`,
      isFinal(error),
    );
  if ((error.responseCode ?? 0) >= 400) return refused(`refused the message with ${quote(response)}.`, isFinal(error));
  if (code === "EMESSAGE" && !response) return refused(`cannot take the message: ${message}.`, true);
  if (/certificate/i.test(message))
    return refused(
      `has a TLS certificate that cannot be trusted (${message}). Check "host", or name the server's own authority in "ca".`,
      true,
    );
  return new SourceError("offline", `The connection to ${where} failed (${oneLine(message)}).`, { wholeServer: true });
}

function quote(words = ""): string {
  return JSON.stringify(oneLine(words).slice(0, 500));
}
