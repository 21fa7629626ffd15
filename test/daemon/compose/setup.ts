import { Daemon } from "../../support/daemon.ts";
import { message, nnml } from "../../support/messages.ts";
import { smtpServer } from "../../support/smtp-server.ts";

export const TALK = "mail:talk";

/** A message from Mira to Ada, who is the user. */
export const letter = (name, headers = {}) =>
  message(name, { From: "Mira <mira@example.org>", To: "ada@example.org", ...headers });

/** Short ways to the routes for writing. */
export function writing(daemon, group = TALK) {
  return {
    daemon,
    draft: (kind, numbers = [], more = {}) =>
      daemon.post("/drafts", { kind, articles: numbers.map((number) => ({ group, number })), ...more }),
    edit: ({ id }, change) => daemon.patch(`/drafts/${id}`, change),
    send: ({ id }, options) => daemon.post(`/drafts/${id}/send`, options),
    queue: () => daemon.list("/queue", "drafts"),
    marks: async (number) => (await daemon.article(group, number)).marks,
  };
}

/** A daemon with these messages in `TALK`, and an SMTP server. */
export async function writer(messages, { identity, identities, servers, ...config } = {}) {
  const smtp = await smtpServer();
  const ada = { name: "Ada", address: "ada@example.org", smtp: smtp.options, ...identity };
  const daemon = await Daemon.synced(
    { mail: nnml({ talk: messages }), ...servers },
    { identities: { default: ada, ...identities }, ...config },
  );
  return { smtp, ...writing(daemon) };
}
