export const isSecure = ({ protocol }: URL): boolean => protocol === "https:" || protocol === "wss:";

/** The host as a socket takes it: an IPv6 address has no brackets. */
export const bareHost = ({ hostname }: URL): string => hostname.replace(/^\[|\]$/g, "");

export const portOf = (url: URL): number => Number(url.port || (isSecure(url) ? 443 : 80));
