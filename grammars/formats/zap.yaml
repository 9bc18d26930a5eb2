name: zap
description: The JSON of Go's zap.
when: exists(.ts) and exists(.level) and exists(.msg) or exists(.T) and exists(.L) and exists(.M)
fields:
  caller: string
  # Its names in development
  T: { as: timestamp, type: time }
  L: { as: level }
  N: { as: logger }
  C: { as: caller }
  M: { as: message }
tests:
  - text: '{"level":"dpanic","ts":1743494400.5,"logger":"cart","caller":"shop/cart.go:12","msg":"no cart"}'
    data: { timestamp: '2025-04-01T08:00:00.5Z', severity: fatal, message: no cart, logger: cart, caller: 'shop/cart.go:12' }
  - text: '{"L":"DEBUG","T":"2025-04-01T10:00:00.120+0200","M":"cache is warm"}'
    data: { timestamp: '2025-04-01T08:00:00.120Z', severity: debug, message: cache is warm }
