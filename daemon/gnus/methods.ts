import type { GnusServer } from "../../formats/newsrc/state.ts";

/** How one of Gnus's back ends compares with ours of the same name. */
export interface Method {
  /** The key of our configuration that says where the server is. */
  key?: "host" | "directory" | "file";
  /** Gnus's variables that say so. */
  variables?: string[];
  /** Where Gnus looks if none is set. */
  usual?: string;
  /** Why Gnus's marks are not taken, if they are not. */
  noMarks?: string;
  /** What to do about a group that we lack, where Gnus makes up the names of groups. */
  ownNames?: string;
}

const OWN_NUMBERS = "marks: Gnus gave these articles numbers of its own, which say nothing about ours";
const NAME_IT = "give the group the same name here, and import again";
const mail = (backend: string): Method => ({ key: "directory", variables: [`${backend}-directory`], usual: "~/Mail" });

export const METHODS = new Map<string, Method>([
  ["nntp", { key: "host", variables: ["nntp-address"] }],
  ["nnml", mail("nnml")],
  ["nnmh", mail("nnmh")],
  ["nnfolder", mail("nnfolder")],
  ["nnspool", { key: "directory", variables: ["nnspool-spool-directory"], usual: "/var/spool/news" }],
  ["nnmbox", { key: "file", variables: ["nnmbox-mbox-file"], usual: "~/mbox" }],
  ["nnbabyl", { key: "file", variables: ["nnbabyl-mbox-file"], usual: "~/RMAIL" }],
  [
    "nnimap",
    {
      key: "host",
      variables: ["nnimap-address"],
      // The file's copy may be stale, and would be sent to the server and so to every other client.
      noMarks: "marks: those on the IMAP server count, and none from the file is sent there",
    },
  ],
  [
    "nnmaildir",
    {
      key: "directory",
      variables: ["directory", "nnmaildir-directory"],
      noMarks: "marks: Gnus's numbers are its own, so only the flags in the files' names count",
    },
  ],
  ["nndir", { key: "directory", variables: ["nndir-directory"], ownNames: NAME_IT }],
  ["nndoc", { key: "file", variables: ["nndoc-address"], noMarks: OWN_NUMBERS, ownNames: NAME_IT }],
  [
    "nnrss",
    {
      noMarks: OWN_NUMBERS,
      ownNames: 'a newsrc has no feed\'s URL: run M-x nnrss-opml-export, "tidings add" that file, and import again',
    },
  ],
  [
    "nnvirtual",
    {
      noMarks: "marks: a virtual group has those of its parts",
      ownNames: "a virtual group's regexp: define it over the ids here, under the same name, and import again",
    },
  ],
]);

/** Most native servers are news servers. */
export const backendOf = (server: GnusServer): string => server.backend ?? "nntp";

/** The host or path that the newsrc gives for a server. It has none for those that only the init file defines. */
export function statedPlace(server: GnusServer): string | undefined {
  const { key, variables = [] } = METHODS.get(backendOf(server)) ?? {};
  const nameIsPlace = key === "host" ? /\.|^localhost$/.test(server.name) : /^[~/]/.test(server.name);
  return variables.map((name) => server.variables[name]).find(Boolean) ?? (nameIsPlace ? server.name : undefined);
}

export function statedPort({ variables }: GnusServer): number | undefined {
  const port = variables["nntp-port-number"] ?? variables["nnimap-server-port"] ?? "";
  return /^\d+$/.test(port) ? Number(port) : SERVICES.get(port);
}

const SERVICES = new Map(Object.entries({ nntp: 119, nntps: 563, snews: 563, imap: 143, imaps: 993 }));
