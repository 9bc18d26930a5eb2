name: zap
description: The JSON of Go's zap.
when: exists(.ts) and exists(.level) and exists(.msg)
fields:
  caller: string
tests:
  - text: '{"level":"dpanic","ts":1743494400.5,"logger":"cart","caller":"shop/cart.go:12","msg":"no cart"}'
    data: { timestamp: '2025-04-01T08:00:00.5Z', severity: fatal, message: no cart, logger: cart, caller: 'shop/cart.go:12' }
