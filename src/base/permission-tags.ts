/** All that broker 2.22 has. For any other name, `USER HAS` is false. */
export const PERMISSION_TAGS: readonly string[] = [
  "AllowedSystemConfiguration",
  "AllowedUserManagement",
  "AllowedLogManagement",
  "AllowedAgentRead",
  "AllowedAgentApproval",
  "AllowedAgentManagement",
];
