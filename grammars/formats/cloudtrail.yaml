name: cloudtrail
description: One event of AWS CloudTrail.
when: exists(.eventTime) and exists(.eventName)
fields:
  eventName: { as: message }
  eventSource: { as: app }
  sourceIPAddress: { as: client }
  userIdentity.userName: { as: user }
  userIdentity.arn: { as: user }
  errorCode: { as: error_code }
tests:
  - text: '{"userIdentity":{"userName":"ann"},"eventTime":"2025-04-01T08:00:00Z","eventSource":"s3.amazonaws.com","eventName":"ListBuckets","sourceIPAddress":"192.0.2.10"}'
    data: { timestamp: '2025-04-01T08:00:00Z', message: ListBuckets, app: s3.amazonaws.com, client: 192.0.2.10, user: ann }
