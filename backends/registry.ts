import type { BackendType } from "./backend.ts";

/** The back ends that come with tidings. Each is loaded only if a server uses it. */
export const builtIn = new Map<string, () => Promise<{ default: BackendType }>>([
  ["nnbabyl", () => import("./nnbabyl/index.ts")],
  ["nndir", () => import("./nndir/index.ts")],
  ["nndoc", () => import("./nndoc/index.ts")],
  ["nnfolder", () => import("./nnfolder/index.ts")],
  ["nnimap", () => import("./nnimap/index.ts")],
  ["nnmaildir", () => import("./nnmaildir/index.ts")],
  ["nnmbox", () => import("./nnmbox/index.ts")],
  ["nnmh", () => import("./nnmh/index.ts")],
  ["nnml", () => import("./nnml/index.ts")],
  ["nnrss", () => import("./nnrss/index.ts")],
  ["nnspool", () => import("./nnspool/index.ts")],
  ["nntp", () => import("./nntp/index.ts")],
  ["nnvirtual", () => import("./nnvirtual/index.ts")],
]);

/** Where a group that a client adds goes, when the configuration has no server for its kind. */
export const implicit = {
  url: { server: "feeds", backend: "nnrss" },
  regexp: { server: "virtual", backend: "nnvirtual" },
  query: { server: "virtual", backend: "nnvirtual" },
} as const;
