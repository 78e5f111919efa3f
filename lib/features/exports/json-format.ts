export const JSON_FORMAT = { format: "parlor-conversation", version: 1 } as const;
