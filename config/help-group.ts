interface Lesson {
  subject: string;
  /** The number of the lesson that this one answers. */
  parent?: number;
  text: string;
}

const LESSONS: Lesson[] = [
  {
    subject: "Welcome to tidings",
    text: `tidings gathers your news, mail and feeds into groups of numbered articles.
This is article 1 of the group help:tidings, and reading it has marked it as read.

    tidings open                   read in a browser
    tidings groups                 your groups, and how much is unread
    tidings list help:tidings      the unread articles of a group
    tidings read help:tidings      the next unread article
    tidings read help:tidings 1    this one again

In a clone of the repository, write "npx tidings" for "tidings".`,
  },
  {
    subject: "Adding feeds, news and mail",
    text: `"tidings add" works out what you give it:

    tidings add https://example.org/                       a feed, or a site that has one
    tidings add nntp://news.example.org/comp.lang.lisp     a newsgroup
    tidings add ~/mbox                                     an mbox
    tidings add ~/Mail                                     a Gnus nnml directory
    tidings add subscriptions.opml                         the feeds of another reader

Reading never changes your messages. The daemon looks for new articles by itself;
"tidings sync" has it look now, and "tidings status" says how each server is doing.`,
  },
  {
    subject: "Marks",
    text: `A read article leaves the list. A ticked one stays in it, read or not.

    tidings mark help:tidings 3 tick               keep this article in sight
    tidings mark help:tidings 3 --remove tick
    tidings mark help:tidings 1-2,5 label:handy    labels are marks that you name
    tidings list help:tidings --show label:handy
    tidings catchup help:tidings                   mark everything as read`,
  },
  {
    subject: "Re: Marks",
    parent: 3,
    text: `This is a reply, so it stands under its parent in

    tidings list help:tidings --all --threads

"tidings mark --thread" marks a whole thread. If you regret any change of marks,
"tidings undo" takes it back.`,
  },
  {
    subject: "Levels, topics and other clients",
    text: `Each group has a level. 1 to 5 are subscribed and fetched, 6 and 7 are unsubscribed,
8 is new on its news server, and 9 is killed. Topics are folders for groups.

    tidings subscribe help:tidings --level 5 --topic Reference/Manuals
    tidings groups --level 1-9 lisp       search all the groups of your news servers
    tidings unsubscribe help:tidings      when you are done here

The command line is only one client. Every command takes --json, and docs/api.md
shows how to do all of this with curl.`,
  },
];

/** The help group, as an mbox that Gnus might have filed. */
export function helpMbox(now: Date): string {
  const id = (number: number): string => `<help-${number}@tidings.invalid>`;
  const [weekday = "", day, month, year, time] = now.toUTCString().split(/,? /);
  const delivered = `${weekday} ${month} ${day} ${time} ${year}`;
  return LESSONS.map(({ subject, parent, text }, index) =>
    [
      `From help@tidings.invalid ${delivered}`,
      "From: tidings <help@tidings.invalid>",
      `Subject: ${subject}`,
      `Date: ${now.toUTCString()}`,
      `Message-ID: ${id(index + 1)}`,
      ...(parent ? [`References: ${id(parent)}`] : []),
      `X-Gnus-Newsgroup: tidings:${index + 1}   ${delivered}`,
      `\n${text}\n\n`,
    ].join("\n"),
  ).join("");
}
