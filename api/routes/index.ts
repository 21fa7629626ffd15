import { z } from "zod";
import type { Parts } from "../../daemon/parts.ts";
import { openApi } from "../openapi.ts";
import { route, type Route } from "../route.ts";
import { articleRoutes } from "./articles.ts";
import { changeRoutes } from "./changes.ts";
import { draftRoutes } from "./drafts.ts";
import { digestRoutes } from "./digests.ts";
import { feedRoutes } from "./feeds.ts";
import { gnusRoutes } from "./gnus.ts";
import { groupRoutes } from "./groups.ts";
import { listRoutes } from "./lists.ts";
import { mailRoutes } from "./mail.ts";
import { markRoutes } from "./marks.ts";
import { neighbourRoutes } from "./neighbours.ts";
import { ruleRoutes } from "./rules.ts";
import { scoreRoutes } from "./scores.ts";
import { searchRoutes } from "./search.ts";
import { splittingRoutes } from "./splitting.ts";
import { statusRoutes } from "./status.ts";
import { tokenRoutes } from "./tokens.ts";
import { topicRoutes } from "./topics.ts";

const RESOURCES = [
  statusRoutes,
  groupRoutes,
  feedRoutes,
  gnusRoutes,
  topicRoutes,
  listRoutes,
  articleRoutes,
  neighbourRoutes,
  digestRoutes,
  markRoutes,
  mailRoutes,
  draftRoutes,
  changeRoutes,
  tokenRoutes,
  scoreRoutes,
  ruleRoutes,
  splittingRoutes,
  searchRoutes,
];

export function allRoutes(parts: Parts): Route[] {
  const routes: Route[] = [
    ...RESOURCES.flatMap((resource) => resource(parts)),
    route("GET /openapi.json", { summary: "This document", reply: z.unknown() }, () => openApi(routes)),
  ];
  return routes;
}
