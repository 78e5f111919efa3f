/** The browser's time zone and language. The model is told these unless the user has set their own. */
export const browserLocale = (): { timeZone: string; language: string } => ({
  timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  language: navigator.language,
});
