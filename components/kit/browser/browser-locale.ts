/** What a model is told of a user who has set no time zone or language. */
export const browserLocale = (): { timeZone: string; language: string } => ({
  timeZone: Intl.DateTimeFormat().resolvedOptions().timeZone,
  language: navigator.language,
});
