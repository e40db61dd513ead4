/** What the broker fills in, in a route's strings and in a Thing. */
export const PLACEHOLDER = /\{+[A-Za-z_][\w.]*\}+/;
