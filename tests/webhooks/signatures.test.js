const { createHmac } = require('node:crypto')
const { standardSignature } = require('../../lib/webhooks/signatures')

test('a secret in the whsec_ form is read as base64', () => {
  const secret = 'a secret of this test alone'
  const mac = createHmac('sha256', secret).update('id.1.{}').digest('base64')
  expect(standardSignature(`whsec_${btoa(secret)}`, 'id', '{}', 1999)).toEqual({
    'webhook-id': 'id',
    'webhook-timestamp': '1',
    'webhook-signature': `v1,${mac}`,
  })
})
