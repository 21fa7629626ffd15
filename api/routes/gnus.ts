import { z } from "zod";
import type { Parts } from "../../daemon/parts.ts";
import { limits } from "../../formats/limits.ts";
import { flag, repeated } from "../inputs.ts";
import { route, type Route } from "../route.ts";
import { ExportedNewsrc, GnusImport } from "../schemas.ts";

export function gnusRoutes({ gnus }: Parts): Route[] {
  return [
    route(
      "POST /newsrc",
      {
        summary: "Import a .newsrc.eld or a .newsrc",
        query: z.strictObject({
          map: repeated(z.string()).describe("One of Gnus's servers and ours for it, as in native=news"),
          dryRun: flag.default(false).describe("Only tell what would be done"),
          expire: flag.default(false).describe("Let expiry parameters take effect, instead of pausing them"),
        }),
        accepts: "text/plain",
        mostBytes: limits.newsrcBytes,
        reply: GnusImport,
      },
      ({ bytes, query }) => gnus.import(bytes, query),
    ),

    route(
      "GET /newsrc",
      {
        summary: "Export one server's groups as a .newsrc",
        query: z.strictObject({ server: z.string().optional().describe("By default the only news server") }),
        reply: ExportedNewsrc,
      },
      ({ query }) => gnus.export(query.server),
    ),
  ];
}
