/** The Cookie header that a browser would send after these Set-Cookie values. */
export const cookieHeaderOf = (cookies: string[]): string => cookies.map((cookie) => cookie.split(";")[0]).join("; ");
