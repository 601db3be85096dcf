package sidetrip.system;

import android.security.keystore.KeyGenParameterSpec;
import java.io.InputStream;
import java.io.OutputStream;
import java.security.InvalidAlgorithmParameterException;
import java.security.Key;
import java.security.KeyStore;
import java.security.KeyStoreSpi;
import java.security.Provider;
import java.security.SecureRandom;
import java.security.cert.Certificate;
import java.security.spec.AlgorithmParameterSpec;
import java.util.Collections;
import java.util.Date;
import java.util.Enumeration;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import javax.crypto.KeyGeneratorSpi;
import javax.crypto.SecretKey;
import javax.crypto.spec.SecretKeySpec;
import sidetrip.kernel.Limits;

/** `AndroidKeyStore`, for secret keys, which is what encrypted preferences need. Key pairs are a limit. */
public final class KeyStores extends Provider {
    private static final long serialVersionUID = 1;
    private static final int USUAL_BITS = 256;

    public KeyStores() {
        super("AndroidKeyStore", "1", "Keys that last until the app's data is cleared");
        offer("KeyStore", "AndroidKeyStore", Store::new);
        for (String algorithm : List.of("AES", "HmacSHA256", "HmacSHA512")) {
            offer("KeyGenerator", algorithm, () -> new Generator(algorithm));
        }
    }

    private void offer(String type, String algorithm, Supplier<Object> make) {
        putService(new Service(this, type, algorithm, KeyStores.class.getName(), null, null) {
            @Override
            public Object newInstance(Object parameter) {
                return make.get();
            }
        });
    }

    private static Map<String, Key> stored() {
        return SystemServer.current().keys;
    }

    private static final class Generator extends KeyGeneratorSpi {
        private final String algorithm;
        private KeyGenParameterSpec wish;

        Generator(String algorithm) {
            this.algorithm = algorithm;
        }

        @Override
        protected void engineInit(AlgorithmParameterSpec given, SecureRandom random)
                throws InvalidAlgorithmParameterException {
            if (!(given instanceof KeyGenParameterSpec spec)) {
                throw new InvalidAlgorithmParameterException("a KeyGenParameterSpec is needed");
            }
            wish = spec;
        }

        @Override
        protected void engineInit(SecureRandom random) {
            throw new UnsupportedOperationException("a KeyGenParameterSpec is needed");
        }

        @Override
        protected void engineInit(int bits, SecureRandom random) {
            engineInit(random);
        }

        @Override
        protected SecretKey engineGenerateKey() {
            byte[] bytes = new byte[(wish.getKeySize() > 0 ? wish.getKeySize() : USUAL_BITS) / Byte.SIZE];
            new SecureRandom().nextBytes(bytes);
            SecretKey key = new SecretKeySpec(bytes, algorithm);
            stored().put(wish.getKeystoreAlias(), key);
            return key;
        }
    }

    private static final class Store extends KeyStoreSpi {
        @Override
        public Key engineGetKey(String alias, char[] password) {
            return stored().get(alias);
        }

        @Override
        public KeyStore.Entry engineGetEntry(String alias, KeyStore.ProtectionParameter protection) {
            return stored().get(alias) instanceof SecretKey key ? new KeyStore.SecretKeyEntry(key) : null;
        }

        @Override
        public void engineSetEntry(String alias, KeyStore.Entry entry, KeyStore.ProtectionParameter protection) {
            if (!(entry instanceof KeyStore.SecretKeyEntry secret)) {
                throw unsupported();
            }
            stored().put(alias, secret.getSecretKey());
        }

        @Override
        public void engineSetKeyEntry(String alias, Key key, char[] password, Certificate[] chain) {
            throw unsupported();
        }

        @Override
        public void engineSetKeyEntry(String alias, byte[] key, Certificate[] chain) {
            throw unsupported();
        }

        @Override
        public void engineSetCertificateEntry(String alias, Certificate certificate) {
            throw unsupported();
        }

        private static Error unsupported() {
            return Limits.stop(Limits.Kind.SERVICE, "key pairs and certificates in the key store");
        }

        @Override
        public void engineDeleteEntry(String alias) {
            stored().remove(alias);
        }

        @Override
        public Enumeration<String> engineAliases() {
            return Collections.enumeration(List.copyOf(stored().keySet()));
        }

        @Override
        public boolean engineContainsAlias(String alias) {
            return stored().containsKey(alias);
        }

        @Override
        public boolean engineIsKeyEntry(String alias) {
            return engineContainsAlias(alias);
        }

        @Override
        public int engineSize() {
            return stored().size();
        }

        @Override
        public Date engineGetCreationDate(String alias) {
            return engineContainsAlias(alias) ? new Date() : null;
        }

        @Override
        public Certificate[] engineGetCertificateChain(String alias) {
            return null;
        }

        @Override
        public Certificate engineGetCertificate(String alias) {
            return null;
        }

        @Override
        public boolean engineIsCertificateEntry(String alias) {
            return false;
        }

        @Override
        public String engineGetCertificateAlias(Certificate certificate) {
            return null;
        }

        @Override
        public void engineStore(OutputStream out, char[] password) {
            throw new UnsupportedOperationException("the key store cannot be written out");
        }

        @Override
        public void engineLoad(InputStream in, char[] password) {}

        @Override
        public void engineLoad(KeyStore.LoadStoreParameter parameter) {}
    }
}
