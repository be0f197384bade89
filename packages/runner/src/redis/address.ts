import { MonroError } from "@monro/simulation";

/** Where a server is, and which part of it monro may use. */
export interface Address {
  /** For the client, with the password. */
  readonly href: string;
  /** For messages, without it. */
  readonly name: string;
  readonly database: number;
  /** What all keys and channels begin with. */
  readonly prefix: string;
}

/** The text is never quoted, as it may hold a password. */
export function parseAddress(text: string): Address {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  const wellEncoded = !/%(?![0-9a-f]{2})/i.test(text);
  const database = url?.pathname.slice(1) || (url?.searchParams.get("db") ?? "0");
  if (!(url && wellEncoded && /^rediss?:$/.test(url.protocol) && url.hostname !== "" && /^\d+$/.test(database))) {
    throw new MonroError(
      "input",
      "--redis needs a URL such as redis://localhost:6379, or rediss:// for TLS. Percent-encode any / ? # or % in a password.",
    );
  }
  // The client would add this prefix to keys, but not to those that BullMQ's scripts build.
  const prefix = `${url.searchParams.get("keyPrefix") ?? ""}monro`;
  url.searchParams.delete("keyPrefix");
  return { href: url.href, name: `${url.protocol}//${url.host}${url.pathname}`, database: Number(database), prefix };
}
