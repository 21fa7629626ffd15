import { z } from "zod";
import type { Parts } from "../../daemon/parts.ts";
import { allTokens } from "../../daemon/store/tokens.ts";
import { groupName } from "../inputs.ts";
import { problem, problemHeaders } from "../problems.ts";
import { Reply, route, type Route } from "../route.ts";

const Token = z.object({ token: z.string() });
const Tokens = z.object({ tokens: z.array(z.object({ name: z.string(), createdAt: z.iso.datetime() })) });

export function tokenRoutes({ store, gate }: Parts): Route[] {
  return [
    route("GET /tokens", { summary: "The names of the read-only tokens", reply: Tokens }, () => ({
      tokens: allTokens(store).map(({ name, createdAt }) => ({ name, createdAt: new Date(createdAt).toISOString() })),
    })),

    route(
      "POST /tokens",
      { summary: "Make a read-only token", body: z.strictObject({ name: groupName }), reply: Token, statuses: [201] },
      ({ body }) => new Reply(201, { token: gate.newReadToken(body.name) }),
    ),

    route("DELETE /tokens/:name", { summary: "Revoke a read-only token", statuses: [204] }, ({ params }) => {
      gate.revoke(params.name);
      return new Reply(204);
    }),

    route(
      "POST /tickets",
      { summary: "Make a ticket that signs a browser in once", reply: z.object({ ticket: z.string() }) },
      () => ({ ticket: gate.newTicket() }),
    ),

    route(
      "POST /sign-in",
      {
        summary: "Trade a ticket for the token",
        open: true,
        body: z.strictObject({ ticket: z.string() }),
        reply: Token,
      },
      async ({ body }) => {
        const token = await gate.redeem(body.ticket);
        const refusal = problem(401, 'This link has been used, or is too old. Run "tidings open" again.');
        return token === undefined ? new Reply(401, refusal, problemHeaders(refusal)) : { token };
      },
    ),
  ];
}
